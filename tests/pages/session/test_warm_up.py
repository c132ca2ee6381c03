import subprocess
import sys

from maxmix_core.support.bundle import bundle_root
from pages.session import warm_up

SCRIPT = """
import gc, sys, scipy.linalg
unavoidable = set(sys.modules)  # in the oldest SciPy, these include scipy.sparse
from pages.session import warm_up
warm_up.wait_for_imports()
assert gc.isenabled() and sys.getswitchinterval() == 0.005
print(*sys.modules.keys() - unavoidable)
"""


def test_the_first_figure_waits_for_none_of_the_slow_libraries():
    command = [sys.executable, "-c", SCRIPT]
    loaded = subprocess.check_output(command, cwd=bundle_root(), text=True).split()
    assert "maxmix_core.analysis.analysis" in loaded
    assert not {"geopandas", *(f"scipy.{part}" for part in warm_up._LATER)} & set(loaded)
