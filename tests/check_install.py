"""Install maxmix in a new environment outside the checkout, and use it there.

`python -m tests.check_install` builds and installs the wheel; give a `git+file://` address to
install that instead.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

from tests.browser.driver import Dashboard, launch, serve

ROOT = Path(__file__).parents[1]


def run(*command, **options):
    subprocess.run([*map(str, command)], check=True, **options)


def build_wheel(folder):
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT, stdout=subprocess.DEVNULL)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert {name.split("/")[0] for name in names if ".dist-info" not in name} == {"maxmix_core"}
    assert not [name for name in names if "__pycache__" in name]
    return wheel


def use(command, folder):
    run(command, "fit", "--sample", "classroom", "--method", "dc", cwd=folder)
    chromium = os.environ.get("MAXMIX_CHROMIUM") or shutil.which("chromium")
    with launch(chromium) as browser, serve([command]) as server:
        tab = Dashboard(browser, server.url)
        tab.open()
        assert tab.answer().startswith("Simulated data. For design") and tab.traces("pp_newest")
        assert len(tab.traces("held_out_map")[0]["x"]) > 50, "the map has no coastline"
        assert tab.plot("held_out_map").get_by_text("Sydney").count(), "the map has no towns"
        tab.switch("Report")
        report = tab.download(tab.page.get_by_role("button", name="Report (HTML)"), folder)
        assert "<h2>Cross-validation</h2>" in report.read_text("utf-8")
        assert not tab.page.get_by_test_id("stException").count()
        assert not tab.outside_requests


def main(source=None):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source = source or build_wheel(folder)
        venv.create(folder / "environment", with_pip=True)
        scripts = folder / "environment" / ("Scripts" if os.name == "nt" else "bin")
        run(scripts / "pip", "install", "--quiet", source, cwd=folder)
        use(scripts / "maxmix", folder)
    print(f"Installed from {Path(source).name}: dashboard, samples, map and report work.")


if __name__ == "__main__":
    main(*sys.argv[1:])
