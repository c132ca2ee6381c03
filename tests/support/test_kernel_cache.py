"""Root can write anywhere, so folders are made unwritable by putting a file in their way."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from maxmix_core.support import kernel_cache
from maxmix_core.support.kernel_cache import ensure_kernel_cache

SCRIPT = """
import os, pathlib, sys, tempfile
from maxmix_core.support.kernel_cache import ensure_kernel_cache
import numba

def double(x):
    return 2 * x

def attempt():
    try:
        return numba.njit(cache=True)(double)(21)
    except RuntimeError:
        return "stopped"

for tempfile.tempdir in sys.argv[1:]:
    os.environ["NUMBA_CACHE_DIR"] = os.environ["HOME"]
    numba.config.reload_config()
    print(attempt())
    ensure_kernel_cache(pathlib.Path(__file__).parent)
    print(attempt(), len(list(pathlib.Path(tempfile.tempdir).rglob("*.nbi"))))
"""


@pytest.fixture
def blocked(tmp_path, monkeypatch):
    (wall := tmp_path / "__pycache__").touch()
    for name in ("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA", "NUMBA_CACHE_DIR"):
        monkeypatch.setenv(name, str(wall))
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    return tmp_path


def test_kernels_run_with_only_a_temporary_folder_or_with_none(blocked):
    (blocked / "kernel.py").write_text(SCRIPT)
    command = [sys.executable, "kernel.py", blocked / "temporary", blocked / "__pycache__"]
    root = {"PYTHONPATH": str(Path(__file__).parents[2])}
    printed = subprocess.check_output(command, text=True, cwd=blocked, env=os.environ | root)
    assert printed.splitlines() == ["stopped", "42 1", "stopped", "42 0"]


def test_a_writable_install_is_left_alone(blocked):
    ensure_kernel_cache(blocked / "temporary")
    assert os.environ["NUMBA_CACHE_DIR"] == str(blocked / "__pycache__")


def test_a_folder_that_others_can_write_is_not_used(blocked, monkeypatch):
    monkeypatch.delitem(sys.modules, "numba.core.config", raising=False)
    ensure_kernel_cache(blocked)
    first = Path(os.environ["NUMBA_CACHE_DIR"])
    first.chmod(0o777)
    os.environ["NUMBA_CACHE_DIR"] = str(blocked / "__pycache__")
    ensure_kernel_cache(blocked)
    second = Path(os.environ["NUMBA_CACHE_DIR"])
    assert second != first
    assert second.parent == first.parent == blocked / "temporary"


JIT = "from numba import njit\n@njit(cache=True)\n"
SOURCES = {
    "constants.py": "FACTOR = 2",
    "inner.py": f"from .constants import FACTOR\n{JIT}def scaled(x): return FACTOR * x",
    "outer.py": f"from maxmix_core import (\n  inner,\n)\n{JIT}def run(x): return inner.scaled(x)",
    "words.py": "SENTENCE = 'It rains.'",
}
REPORT = """
from maxmix_core.outer import run
print(run(10), sum(run.stats.cache_hits.values()), maxmix_core.support.kernel_cache.kernel_key())
"""


def test_a_kernel_is_compiled_again_only_when_what_it_reaches_changes(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    real, package = Path(kernel_cache.__file__).parents[1], tmp_path / "maxmix_core"
    (package / "support").mkdir(parents=True)
    for name in ("__init__.py", "__init__.pyi", "support/kernel_cache.py"):
        shutil.copy(real / name, package / name)

    def after(changes, start="import maxmix_core"):
        for name, text in changes.items():
            (package / name).write_text(text)
        command = [sys.executable, "-B", "-c", start + REPORT]
        return subprocess.check_output(command, text=True, cwd=tmp_path).split()

    *first, key = after(SOURCES)
    assert first == ["20", "0"]
    assert after({"words.py": ""}, "import numba, maxmix_core") == ["20", "1", key]
    *changed, new_key = after({"constants.py": "FACTOR = 3"})
    assert changed == ["30", "0"] and new_key != key
    assert len(list(package.rglob("outer.*.nbi"))) == 1
    # An update arrives while the old constant is in memory.
    update = "open('maxmix_core/constants.py', 'w').write('FACTOR = 4')"
    assert after({}, f"import maxmix_core.constants, time; time.sleep(0.05); {update}")[0] == "30"
    assert after({})[0] == "40"
