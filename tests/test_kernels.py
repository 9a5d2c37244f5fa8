"""Compiled code is cached, is never stale, and runs where the cache fails."""

import ast
import errno
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import cotpi

PACKAGE = Path(cotpi.__file__).parent
SOURCES = {path.relative_to(PACKAGE).as_posix(): path.read_text("utf-8") for path in PACKAGE.rglob("*.py")}
WITH_KERNELS = sorted(
    name for name, source in SOURCES.items() if "@kernel" in source or "@in_kernels" in source
)


def names_in(*nodes):
    return {part.id for node in nodes for part in ast.walk(node) if isinstance(part, ast.Name)}


def borrowed_by_kernels(source):
    """The names in a module's compiled functions whose values come from another module of cotpi."""
    borrowed, compiled = set(), set()
    for node in ast.parse(source).body:
        match node:
            case ast.ImportFrom() if node.level or node.module.startswith("cotpi"):
                borrowed |= {alias.asname or alias.name for alias in node.names}
            case ast.Assign() | ast.AnnAssign() if names_in(node.value) & borrowed:
                borrowed |= names_in(node)
            case ast.FunctionDef() if names_in(*node.decorator_list) & {"kernel", "in_kernels"}:
                compiled |= names_in(*node.body, *node.args.defaults)
    return borrowed & compiled


@pytest.mark.parametrize("module", WITH_KERNELS)
def test_a_kernel_uses_nothing_from_another_module(module):
    """numba would not notice a change there, and would load the old machine code."""
    assert not borrowed_by_kernels(SOURCES[module])


def test_a_borrowed_constant_is_found():
    source = "from .a import A, B\nC = 2 * B\nD = 1\n@kernel\ndef f(x):\n    return x + A + C + D"
    assert borrowed_by_kernels(source) == {"A", "C"}


def test_the_compilers_options_are_fixed():
    """numba would not notice a change to these either. To change them, also edit each file with a kernel."""
    calls = [
        node for node in ast.walk(ast.parse(SOURCES["_common/kernels.py"])) if isinstance(node, ast.Call)
    ]
    options = {
        ast.unparse(keyword) for call in calls for keyword in call.keywords if "jit" in ast.unparse(call.func)
    }
    assert options == {"error_model='numpy'", "cache=True"}


@pytest.fixture
def run_kernel(tmp_path, monkeypatch, capsys):
    """Load a module afresh. Give its kernel's value at 2, and whether that came from the cache."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr("numba.config.DEBUG_CACHE", True)
    path = tmp_path / "scaling.py"

    def run(factor=2):
        source = f"from cotpi._common import kernel\nA = {factor}\n@kernel\ndef scale(x):\n    return A * x\n"
        if not path.exists() or path.read_text() != source:
            path.write_text(source)
        value = runpy.run_path(str(path), run_name="builtins")["scale"](2)
        return value, "data loaded" in capsys.readouterr().out

    return run


def test_a_warm_cache_follows_the_kernels_own_file(run_kernel):
    assert [run_kernel(factor) for factor in (2, 2, 30)] == [(4, False), (4, True), (60, False)]


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("size", [0, 40])
def test_a_cached_file_that_was_cut_short_is_replaced(run_kernel, tmp_path, ending, size):
    run_kernel()
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(file.read_bytes()[:size])
    assert [run_kernel() for _ in range(3)] == [(4, False), (4, False), (4, True)]


def test_a_full_disk(run_kernel, monkeypatch):
    def full_disk(*paths):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "replace", full_disk)
    assert [run_kernel(), run_kernel()] == [(4, False), (4, False)]


def test_an_installation_with_nowhere_to_cache(tmp_path):
    """Files stand where the cache folders would go, which stops even the superuser."""
    package = shutil.copytree(PACKAGE, tmp_path / "cotpi", ignore=shutil.ignore_patterns("__pycache__"))
    for module in WITH_KERNELS:
        (blocked := (package / module).with_name("__pycache__")).touch()
    environment = os.environ | dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    points = "[0.1, 0.2] * 1000"  # enough to need the kernel
    density = f"cotpi.WaveletDensity.fit({points}, wavelet='haar', level=1).pdf(0.3)"
    script = f"import cotpi; print(cotpi.__file__, *{density})"
    path, density = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True
    ).rsplit(maxsplit=1)
    assert path.startswith(str(tmp_path)) and float(density) == pytest.approx(2)
    assert not list(tmp_path.rglob("*.nbi"))
