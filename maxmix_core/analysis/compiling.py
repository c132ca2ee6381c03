"""Fill Numba's cache ahead of need, in other processes.

Compiling holds Python's lock, so in the dashboard's own process it would stall every page.
"""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numba

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.estimation.exceedances import _count
from maxmix_core.models.presets import PRESETS
from maxmix_core.models.simulation.fields import draw_fields
from maxmix_core.readers.samples import load_sample
from maxmix_core.support.kernel_cache import kernel_key

_PACKAGE = Path(__file__).parents[1]

# Each runs its kernels on a few gauges.
_JOBS: dict[str, Callable[[Analysis], object]] = {
    "pooled": lambda small: small.with_settings({"pooled_resamples": 40}).pooled(),
    "pairs": lambda small: (small.dc(), small.directions()),
    "simulation": lambda small: (
        draw_fields(PRESETS["fields"].x, PRESETS["fields"].y, 1.0, 0),
        small.catchment(),
    ),
    "likelihood": lambda small: small.with_settings({"models": ["Me"]}).comparison(),
}


def compile_kernels(job: str) -> None:
    """Run this job, unless it has been run since the kernels last changed."""
    version = f"{sys.version} {numba.__version__} {kernel_key()}"
    # Beside the compiled code, so that it is deleted with it.
    stamp = Path(str(_count.stats.cache_path), f"compiled_{job}")
    if stamp.exists() and stamp.read_text() == version:
        return
    command = [sys.executable, "-m", __name__, job]
    process = subprocess.Popen(command, cwd=_PACKAGE.parent, stdin=subprocess.PIPE)
    with process, suppress(OSError):
        if process.wait() == 0:
            stamp.write_text(version)


def _end_with_parent() -> None:
    """The parent never writes, and its end of the pipe closes however it is stopped."""
    # On Windows, SciPy's libraries hang as they load while a thread is reading standard input.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def wait() -> None:
        os.read(pipe, 1)
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    _end_with_parent()
    gc.disable()  # the process is short-lived, and compiling makes many objects
    if hasattr(os, "nice"):
        os.nice(10)
    with suppress(KeyboardInterrupt):
        sample = load_sample()
        _JOBS[sys.argv[1]](Analysis(sample.select(stations=sample.ids[:8])))
        sys.exit(0)
    sys.exit(130)
