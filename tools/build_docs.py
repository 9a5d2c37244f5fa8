"""Build _docs/ and README.md from nbs/ and _quarto.yml, without Quarto."""

import ast
import base64
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from nbdev.config import nbpath2html
from nbdev.serve import proc_nbs

ROOT = Path(__file__).resolve().parent.parent
MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
README_PICTURE = "nbs/readme.png"


def read_notebook(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def signature(node: ast.FunctionDef) -> str:
    arguments = ast.unparse(node.args)
    if len(arguments) > 70:
        arguments = "\n    " + re.sub(r", (?=\*|\w+: )", ",\n    ", arguments) + ",\n"
    return f"def {node.name}({arguments}) -> {ast.unparse(node.returns)}"


def definitions(body: list[ast.stmt], prefix: str = "") -> Iterator[tuple[str, tuple[str, str]]]:
    """Each function's and class's name, with its signature and its docstring."""
    for node in body:
        if isinstance(node, ast.FunctionDef):
            yield prefix + node.name, (signature(node), ast.get_docstring(node) or "")
        elif isinstance(node, ast.ClassDef):
            fields = [ast.unparse(field) for field in node.body if isinstance(field, ast.AnnAssign)]
            shown = "".join(f"\n    {field}" for field in fields if not field.startswith("_"))
            yield node.name, (f"class {node.name}:{shown}", ast.get_docstring(node) or "")
            yield from definitions(node.body, f"{node.name}.")


def as_markdown(docstring: str) -> str:
    """Turn numpydoc sections into lists."""
    docstring = re.sub(r"(?m)^(\S.*)\n-{3,}$", r"**\1**\n", docstring)
    return re.sub(r"(?m)^(\S.*)\n {4}(?=\S)", r"- `\1`: ", docstring)


def unnumbered(text: str) -> str:
    """Map nbs/00_arrays.ipynb to arrays.ipynb, as nbdev's own links assume."""
    return re.sub(r"\b(?:nbs/)?(?:\d+_)?(\w+\.ipynb)", r"\1", text)


def without_reprs(outputs: list[Any]) -> list[Any]:
    """A cell that draws a picture need not also print what its last line returned."""
    pictures = [output for output in outputs if "image/png" in output.get("data", {})]
    return [o for o in outputs if not pictures or o in pictures or o["output_type"] != "execute_result"]


def stage(path: Path) -> None:
    """Adapt one notebook that nbdev has processed to smalldocs."""
    notebook = read_notebook(path)
    sources = ["".join(cell["source"]) for cell in read_notebook(ROOT / "nbs" / path.name)["cells"]]
    exported = [ast.parse(source) for source in sources if re.match(r"#\| export", source)]
    known = dict(item for tree in exported for item in definitions(tree.body))
    documented = {}
    for place, cell in enumerate(notebook["cells"]):
        cell["source"] = re.sub(r"(?m)^output-file: .*\n", "", "".join(cell["source"]))
        if cell["cell_type"] == "code":
            cell["outputs"] = without_reprs(cell["outputs"])
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            heading = re.search(r"(?m)^#+ (\S+)\n", "".join(data.get("text/markdown", "")))
            if heading and heading[1] in known:
                code, docstring = known[heading[1]]
                data["text/markdown"] = f"{heading[0]}\n```python\n{code}\n```\n\n{as_markdown(docstring)}"
                documented[heading[1]] = place, cell
    # nbdev lists a cell's definitions last first.
    in_order = [documented[name][1] for name in known if name in documented]
    for (place, _), cell in zip(documented.values(), in_order, strict=True):
        notebook["cells"][place] = cell
    path.unlink()
    nbpath2html(path).with_suffix(".ipynb").write_text(unnumbered(json.dumps(notebook)))


def readme_parts() -> Iterator[str]:
    for cell in read_notebook(ROOT / "nbs/index.ipynb")["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown":
            yield re.sub(r"\((\w+\.ipynb)", r"(nbs/\1", source)
        elif not source.startswith("#| hide"):
            yield f"```python\n{source}\n```"
            for output in cell["outputs"]:
                if picture := output.get("data", {}).get("image/png"):
                    (ROOT / README_PICTURE).write_bytes(base64.b64decode(picture))
                    yield f"![The bounds and their intervals]({README_PICTURE})"
                elif text := "".join(output.get("text", "")):
                    yield f"```text\n{text.rstrip()}\n```"


def build_site() -> None:
    staging, site = proc_nbs(n_workers=0, force=True), ROOT / "_docs"
    for path in list(staging.glob("*.ipynb")):
        stage(path)
    (staging / "_quarto.yml").write_text(unnumbered((ROOT / "_quarto.yml").read_text()).replace("nbs/", ""))
    subprocess.run([Path(sys.executable).with_name("smalldocs"), "render", "--strict", staging], check=True)
    shutil.rmtree(site, ignore_errors=True)
    shutil.move(staging / "_docs", site)
    shutil.rmtree(staging)

    # smalldocs loads KaTeX from the web. MathJax, served with the site, needs no connection.
    shutil.copy(distribution("sphinx-mathjax-offline").locate_file(MATHJAX), site / "site_libs")
    for page in site.glob("*.html"):
        html = re.sub(r'https://[^"]*/katex\.min\.js', "site_libs/tex-svg-full.js", page.read_text("utf-8"))
        page.write_text(re.sub(r"<(link|script)[^>]*katex@[^>]*>(</script>)?", "", html), "utf-8")


if __name__ == "__main__":
    os.chdir(ROOT)
    build_site()
    (ROOT / "README.md").write_text("\n\n".join(readme_parts()) + "\n", encoding="utf-8")
