"""How nbdev turns a notebook into a page. `[tool.nbdev]` in pyproject.toml names these hooks."""

import ast
import inspect
import json
import re
import textwrap
from itertools import pairwise
from typing import Any

from fastcore.nbio import NbCell, mk_cell
from nbdev.process import Processor

import cotpi
from tools.definitions import document, public_definitions

CAPTION = re.compile(r"\*([^* ].*?)\*[ \t]*(?:\n|$)", re.DOTALL)
MATPLOTLIB_REPR = re.compile(r"<matplotlib\.|<Axes|<Figure|\bText\(")


def public_symbols(module: str) -> dict[str, Any]:
    """What this module of cotpi defines that a user can import, by name."""
    symbols = {}
    for public in (cotpi, cotpi.estimands, cotpi.plots, cotpi.simulations):
        for name in public.__all__:
            if getattr(getattr(public, name), "__module__", None) == f"cotpi.{module}":
                symbols[name] = getattr(public, name)
    return symbols


class ShowDoc:
    """What `show_doc(symbol)` displays, for a symbol imported from the package."""

    def __init__(self, symbol: Any, name: str | None = None, title_level: int = 3) -> None:
        source = textwrap.dedent(inspect.getsource(symbol))
        (node,) = ast.parse(source).body
        self.markdown = "\n\n".join(document(node, name or symbol.__qualname__, symbol, title_level))

    def _repr_markdown_(self) -> str:
        return self.markdown


class DocumentExports(Processor):
    """Follow each exported cell with the documentation of what it defines, marked if that is private."""

    def begin(self) -> None:
        cells, public = [], {}
        for cell in self.nb.cells:
            cells.append(cell)
            if module := cell.directives_.get("default_exp"):
                public = public_symbols("".join(module))
            is_exported = cell.directives_.keys() & {"export", "exports"}
            if cell.cell_type == "code" and is_exported and "hide" not in cell.directives_:
                for node in public_definitions(ast.parse(cell.source).body):
                    parts = document(node, node.name, public.get(node.name))
                    cells.append(mk_cell("\n\n".join(parts), "markdown"))
        self.nb.cells = cells
        # nbdev runs a notebook's imports and exports only if this is set.
        self.nb.has_docs_ = any(cell.cell_type == "code" and "show_doc(" in cell.source for cell in cells)


class DescribeFigures(Processor):
    """Give each figure its caption as alt text. That is the paragraph in italics after the figure's cell."""

    def begin(self) -> None:
        shown = [cell for cell in self.nb.cells if cell.source.strip()]
        for cell, following in pairwise(shown):
            has_figure = any("image/png" in output.get("data", {}) for output in cell.get("outputs", []))
            caption = following.cell_type == "markdown" and CAPTION.match(following.source)
            if has_figure and caption and "#| fig-alt:" not in cell.source:
                cell.source = f"#| fig-alt: {json.dumps(as_plain_text(caption[1]))}\n{cell.source}"


def as_plain_text(markdown: str) -> str:
    """Without links' addresses, markup, or the straight quotes that would end Quarto's attribute."""
    text = re.sub(r"\[([^]]*)\]\([^)]*\)", r"\1", markdown).replace("'", "’")
    return " ".join(re.sub(r'[*`$"{}]', "", text).replace("\\", " ").split())


class TidyOutputs(Processor):
    """Drop the outputs that mean nothing on a page, and keep Quarto from loading scripts for the rest."""

    def cell(self, cell: NbCell) -> None:
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if not is_clutter(output)]
            for output in cell.outputs:
                # Any HTML output makes Quarto load jQuery and require.js from the web. Markdown does not.
                if html := output.get("data", {}).pop("text/html", None):
                    output["data"]["text/markdown"] = f"```{{=html}}\n{''.join(html)}\n```"


def is_clutter(output: dict[str, Any]) -> bool:
    """Whether this is a widget, which needs a kernel, or what a call to matplotlib happened to return."""
    data = output.get("data", {})
    if "application/vnd.jupyter.widget-view+json" in data:
        return True
    return list(data) == ["text/plain"] and bool(MATPLOTLIB_REPR.search("".join(data["text/plain"])))
