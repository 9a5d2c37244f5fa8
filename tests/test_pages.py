"""What a reader copies from a page must run. test_notebooks.py runs the pages with their hidden cells."""

import ast
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import cotpi

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "nbs/index.ipynb"]
for folder in ("start", "tutorials", "how-to", "reference"):
    PAGES += sorted((ROOT / "nbs" / folder).glob("*.ipynb"))
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda path: f"{path.parent.name}/{path.stem}")

NOT_SHOWN = re.compile(r"^(#\| (hide|export|echo: false|include: false)|show_doc\()", re.MULTILINE)
PUBLIC = {name: getattr(module, name) for module in (cotpi, cotpi.estimands) for name in module.__all__}


def cells_of(page):
    return [
        (cell["cell_type"], "".join(cell["source"])) for cell in json.loads(page.read_text("utf-8"))["cells"]
    ]


def prose_of(page):
    return "\n\n".join(source for kind, source in cells_of(page) if kind == "markdown")


def fenced(markdown, language):
    return re.findall(rf"```(?:{language})\n(.*?)```", markdown, re.DOTALL)


@each_page
def test_the_visible_code_defines_every_name_that_it_uses(page):
    visible = []
    for kind, source in cells_of(page):
        if kind == "markdown":
            visible += fenced(source, "python")
        elif not NOT_SHOWN.search(source):
            visible.append(source)
    ruff = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", "--select", "F821", "-"]
    found = subprocess.run(ruff, input="\n".join(visible), capture_output=True, encoding="utf-8")
    assert found.returncode == 0, found.stdout + found.stderr


@each_page
def test_calls_in_the_text_fit_their_signatures(page):
    for name, arguments in re.findall(r"`(?:cotpi\.(?:estimands\.)?)?(\w+)(\([^`]*\))`", prose_of(page)):
        if name in PUBLIC:
            call = ast.parse(name + arguments, mode="eval").body
            if isinstance(call, ast.Call):
                keywords = {keyword.arg: None for keyword in call.keywords if keyword.arg}
                inspect.signature(PUBLIC[name]).bind_partial(*call.args, **keywords)


def test_shell_commands_carry_no_comments():
    """An interactive zsh passes `#` and what follows it to the command."""
    texts = [
        prose_of(page)
        for page in (ROOT / "nbs").rglob("[!.]*.ipynb")
        if ".ipynb_checkpoints" not in page.parts
    ]
    texts += [path.read_text("utf-8") for path in ROOT.glob("*.md")]
    commands = [
        line for text in texts for block in fenced(text, "sh|bash|shell") for line in block.splitlines()
    ]
    assert commands
    assert [command for command in commands if re.search(r"(^|\s)#", command)] == []
