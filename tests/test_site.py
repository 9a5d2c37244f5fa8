"""The hooks that write the site's pages, and the check that the site needs no network."""

import inspect
import shutil
from pathlib import Path

import pytest
from fastcore.nbio import mk_cell, new_nb, read_nb, write_nb
from nbdev.processors import FilterDefaults

import cotpi
from tools.check_site import serving, site_problems
from tools.nbdev_hooks import ShowDoc

EXPORTED = '''#| export
def first(values: FloatArray, *, missing: str = "raise") -> float:
    """Sum the values.

    Parameters
    ----------
    missing : "raise" or "drop"
        What to do
        with gaps.
    """

def _hidden() -> None: ...

class Second:
    def method(self) -> None: ...
'''


def page_cells(tmp_path, *cells):
    """The cells that nbdev hands to Quarto, after the one that warns against editing."""
    write_nb(new_nb([mk_cell("Intro", "markdown"), *cells]), tmp_path / "page.ipynb")
    notebook = read_nb(tmp_path / "page.ipynb")
    FilterDefaults()(notebook)
    return notebook.cells[2:]


def test_definitions_are_documented_in_order(tmp_path):
    first, second = page_cells(tmp_path, mk_cell(EXPORTED), mk_cell("#| hide\nassert True"))
    assert "def first(values: FloatArray, *, missing: str = 'raise') -> float" in first.source
    assert '`missing` [`"raise"` or `"drop"`]{.kind}\n:   What to do\n    with gaps.' in first.source
    assert "### `Second`" in second.source and "#### `Second.method`" in second.source


def test_only_what_a_user_can_import_is_unmarked(tmp_path):
    source = "#| export\ndef bounds(): ...\n\ndef explore(): ..."
    cells = page_cells(tmp_path, mk_cell("#| default_exp _analysis.api"), mk_cell(source))
    headings = [cell.source.splitlines()[0] for cell in cells[-2:]]
    assert headings == ["### `bounds` {.definition}", "### `explore` {.definition .private}"]


def test_show_doc_documents_an_imported_name(tmp_path):
    (cell,) = page_cells(tmp_path, mk_cell("#| hide\nimport cotpi"), mk_cell("show_doc(cotpi.bounds)"))
    assert "**Parameters**" in "".join(cell.outputs[0]["data"]["text/markdown"])


def test_an_argument_has_an_anchor_and_its_default():
    page = ShowDoc(cotpi.bounds).markdown
    for name in inspect.signature(cotpi.bounds).parameters:
        assert page.count(f"{{#bounds-{name} .argument}}") == 1
    assert '[Default: `"raise"`.]{.default}' in page and "Required." in page


def test_a_class_shows_its_inherited_arguments_and_that_they_need_keywords():
    assert "ShareHarmed(*, margin=0.0, " in ShowDoc(cotpi.estimands.ShareHarmed).markdown


def test_a_figure_takes_its_alt_text_from_its_caption(tmp_path):
    picture = {"output_type": "display_data", "metadata": {}, "data": {"image/png": ""}}
    caption = mk_cell("*Both [bounds](a.ipynb) against $J$.*\n\nMore *text*", "markdown")
    figure, _ = page_cells(tmp_path, mk_cell("draw()", outputs=[picture]), mk_cell("#| hide\n1"), caption)
    assert figure.source == '#| fig-alt: "Both bounds against J."\ndraw()'


def test_only_matplotlibs_reprs_are_dropped(tmp_path):
    outputs = [
        {"output_type": "execute_result", "execution_count": 1, "metadata": {}, "data": {"text/plain": text}}
        for text in ["<matplotlib.legend.Legend>", "[Text(0.5, 0, 'x')]", "(4, 3)"]
    ]
    (cell,) = page_cells(tmp_path, mk_cell("draw()", outputs=outputs))
    assert [output["data"]["text/plain"] for output in cell.outputs] == ["(4, 3)"]


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium on the PATH")
def test_a_request_to_another_server_is_reported(tmp_path):
    write_nb(new_nb([]), tmp_path / "01_page.ipynb")
    (tmp_path / "library.js").touch()
    with serving(tmp_path) as elsewhere:
        (tmp_path / "page.html").write_text(f'<script src="{elsewhere}library.js"></script>')
        problems = list(site_problems(tmp_path, tmp_path))
    assert f"page.html asks the network for {elsewhere}library.js" in problems


def test_every_public_name_has_a_reference_entry():
    pages = Path(__file__).parent.parent / "nbs" / "reference"
    text = "".join(path.read_text() for path in pages.glob("*.ipynb"))
    names = [name for name in cotpi.__all__ if name not in ("estimands", "plots", "simulations")]
    names += [f"estimands.{name}" for name in cotpi.estimands.__all__]
    assert [name for name in names if f"show_doc(cotpi.{name})" not in text] == []
