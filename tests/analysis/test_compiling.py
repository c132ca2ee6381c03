import subprocess
import sys

import pytest

from maxmix_core.analysis import compiling


@pytest.mark.parametrize(("parent_gone", "code"), [(False, 0), (True, 1)])
def test_a_compiler_finishes_its_job_only_while_the_dashboard_runs(parent_gone, code):
    command = [sys.executable, "-m", "maxmix_core.analysis.compiling", "pairs"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        if parent_gone:
            process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", code)


def test_the_wait_for_the_parent_leaves_standard_input_free():
    script = f"import os, {compiling.__name__} as c; c._end_with_parent(); print(os.read(0, 1))"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        assert (process.wait(60), process.stdout.read().strip()) == (0, b"b''")
