"""Add to the built site what Quarto does not: the downloads, and entries in the search index."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tools.search_index import extend_index

ROOT = Path(__file__).resolve().parent.parent
PACKAGE_FILES = ["pyproject.toml", "setup.py", "settings.ini", "README.md", "LICENSE"]


def build_wheel(folder: Path) -> None:
    """Build from a copy, or setuptools would keep deleted modules in build/ and ship them."""
    with tempfile.TemporaryDirectory() as source:
        shutil.copytree(ROOT / "cotpi", Path(source) / "cotpi", ignore=shutil.ignore_patterns("__pycache__"))
        for name in PACKAGE_FILES:
            shutil.copy(ROOT / name, source)
        subprocess.run(
            [sys.executable, "-m", "build", "--quiet", "--wheel", "--outdir", folder, source], check=True
        )


if __name__ == "__main__":
    downloads = ROOT / "_docs" / "downloads"
    downloads.mkdir(exist_ok=True)
    build_wheel(downloads)
    shutil.copy(ROOT / "nbs/tutorials/05_explore.ipynb", downloads / "explore.ipynb")
    extend_index(ROOT / "_docs")
