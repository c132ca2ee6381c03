"""Time the dashboard in Chromium.

`python -m benchmarks.browser_speed [sliders] [controls] [start] [large] [class]`
"""

import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import psutil

from benchmarks.fit_speed import rain
from benchmarks.markdown import print_table
from benchmarks.real_rain import real_files
from benchmarks.timing import memory_watch, seconds
from maxmix_core.estimation.mixing import fit_mixing
from maxmix_core.output.exports import network_files
from maxmix_core.readers.read import read_network
from maxmix_core.topics.mixing.words import describe_lasting
from tests.browser.driver import Dashboard, launch, serve

PAGES = ("Dependence", "Mixing coefficient", "Validation", "What if")

# Notes when the user acts, and the frame after the last change to the charts with this key.
_STOPWATCH = """key => {
    window.acted = window.redrawn = null;
    for (const kind of ["keydown", "mouseup"])
        addEventListener(kind, () => window.acted ??= performance.now(), true);
    const chart = `[class*="st-key-${key}"] .js-plotly-plot .main-svg:first-child`;
    window.watcher?.disconnect();
    window.watcher = new MutationObserver(changes => {
        if (window.acted && changes.some(change => change.target.closest?.(chart)))
            requestAnimationFrame(() => window.redrawn = performance.now());
    });
    window.watcher.observe(document.body, {subtree: true, childList: true, attributes: true});
}"""
_ANY_CHART = ""
_FIRST_CHARTS = {
    "Data": "station_map",
    "Mixing coefficient": "pooled_",
    "Dependence": "chi",
    "Validation": "held_out_map",
    "Simulate": "fields",
}
_SETTLING = 0.45  # the driver's wait for silence, which is not the product's time
_READING_SECONDS = 20
_ROUNDS = 10


def redraw_seconds(tab: Any, chart: str, act: Callable[[int], object]) -> str:
    timings = []
    for move in range(5):
        tab.page.evaluate(_STOPWATCH, chart)
        act(move)
        tab.page.wait_for_function("window.redrawn")
        timings.append(tab.page.evaluate("window.redrawn - window.acted") / 1000)
    return f"{median(timings):.2f} ({max(timings):.2f})"


@contextmanager
def _on_real_rain(browser: Any) -> Iterator[Any]:
    with serve() as server:
        tab = Dashboard(browser, server.url)
        tab.open()
        tab.upload(*real_files("colorado_daily"))
        _wait_until_idle(server.pid)
        yield tab
        tab.close()


def _wait_until_idle(pid: int) -> None:
    """Until the server has done its work in the background."""
    process = psutil.Process(pid)
    while process.cpu_percent(1) > 5 or process.children():
        pass


def sliders(browser: Any) -> Iterator[dict[str, object]]:
    with _on_real_rain(browser) as tab:
        for page, key in (("What if", "what_if_a"), ("Simulate", "simulate_a")):
            tab.switch(page)
            taken = redraw_seconds(tab, _ANY_CHART, lambda _, key=key: tab.nudge(key, 1))  # type: ignore[misc]
            yield {"Page": page, "Median (worst) of 5, s": taken}


def controls(browser: Any) -> Iterator[dict[str, object]]:
    gauges = read_network(real_files("colorado_daily")).stations.lat.nlargest(5).index
    with _on_real_rain(browser) as tab:

        def slide(key: str, steps: int) -> Callable[[int], object]:
            return lambda move: tab.nudge(key, steps)

        def redraw(move: int) -> None:
            tab.control("simulate_seed").get_by_test_id("stNumberInputStepUp").click()
            tab.settle()

        cases = [
            ("Dependence", "threshold", None, "chi", slide("chi_threshold", -1)),
            (
                "Mixing coefficient",
                "share of pairs, to DC",
                "DC settings",
                "dc_curve",
                slide("dc_distance_quantile", -1),
            ),
            (
                "Mixing coefficient",
                "lowest level, to the pooled curve with its interval",
                "Pooled settings",
                "pooled_",
                slide("lowest_level", 1),
            ),
            ("Mixing coefficient", "a, to θx", None, "theta_x", slide("trial_a", 1)),
            (
                "Validation",
                "click, to the map",
                None,
                "held_out_map",
                lambda move: tab.click_gauge("held_out_map", gauges[move]),
            ),
            (
                "Validation",
                "click, to the P-P plots",
                None,
                "pp_0",
                lambda move: tab.click_gauge("held_out_map", gauges[move]),
            ),
            ("Simulate", "a new 50 × 50 draw", None, "fields", redraw),
        ]
        # Gauges are returned in the order they were held out, so no choice is met twice.
        for page, control, fold, chart, act in cases:
            tab.switch(page)
            if fold:
                tab.page.get_by_text(fold, exact=True).click()
            yield {
                "Page": page,
                "Control": control,
                "Median (worst) of 5, s": redraw_seconds(tab, chart, act),
            }


def first_start(browser: Any) -> Iterator[dict[str, object]]:
    """With no compiled kernels. The visitor reads Data, and then goes straight through the rest."""
    for data in ("The sample", "`colorado_daily`"):
        tab = Dashboard(browser, "")
        with tempfile.TemporaryDirectory() as empty:
            start = time.perf_counter()
            with serve(NUMBA_CACHE_DIR=empty) as server:
                tab.page.goto(server.url)
                yield {"Data": data, **_page_times(tab, "Data", start)}
                leaving = time.perf_counter() + _READING_SECONDS
                if data != "The sample":
                    tab.upload(*real_files("colorado_daily"))
                time.sleep(max(leaving - time.perf_counter(), 0))
                for page in list(_FIRST_CHARTS)[1:]:
                    start = time.perf_counter()
                    tab.page.get_by_test_id("stSidebarNav").get_by_text(page, exact=True).click()
                    yield {"Data": data, **_page_times(tab, page, start)}
                _wait_until_idle(server.pid)
        tab.close()


def _page_times(tab: Any, page: str, start: float) -> dict[str, object]:
    tab.page.locator("h1", has_text=page).wait_for()
    title = time.perf_counter() - start
    tab.page.locator(f'[class*="st-key-{_FIRST_CHARTS[page]}"] .main-svg').first.wait_for()
    figure = time.perf_counter() - start
    tab.settle()
    return {
        "Page": page,
        "Title (s)": f"{title:.1f}",
        "First figure (s)": f"{figure:.1f}",
        "Whole page (s)": f"{time.perf_counter() - start - _SETTLING:.1f}",
    }


def large_network(browser: Any) -> Iterator[dict[str, object]]:
    with (
        tempfile.TemporaryDirectory() as folder,
        serve() as server,
        memory_watch(server.pid) as used,
    ):
        tab = Dashboard(browser, server.url)
        tab.page.set_default_timeout(900_000)
        tab.open()
        _wait_until_idle(server.pid)
        steps = {"Upload and Data": partial(tab.upload, *_written(400, 20_000, Path(folder)))}
        steps |= {page: partial(tab.switch, page) for page in (*PAGES, "Report")}
        for name, step in steps.items():
            taken = seconds(step) - _SETTLING
            assert not tab.page.get_by_test_id("stException").count()
            yield {
                "Page": name,
                "Whole page (s)": f"{taken:.0f}",
                "Server peak so far (MB)": f"{max(used):,.0f}",
            }
        assert tab.page.get_by_text("400 gauges").count()
        tab.close()


def class_of_ten(browser: Any) -> Iterator[dict[str, object]]:
    """Ten tabs ask at once, each with data of its own in every round."""
    with (
        tempfile.TemporaryDirectory() as folder,
        serve() as server,
        memory_watch(server.pid) as used,
    ):
        tabs = [Dashboard(browser, server.url) for _ in range(10)]
        for tab in tabs:
            tab.open()
        for turn in range(_ROUNDS):
            expected = []
            for number, tab in enumerate(tabs):
                files = _written(30 + number, 5000 + turn, Path(folder))
                tab.switch("Data")
                tab.upload(*files)
                expected.append(describe_lasting(fit_mixing(read_network(files))))
            start, right = time.perf_counter(), 0
            for tab in tabs:
                tab.page.get_by_test_id("stSidebarNav").get_by_text("Mixing coefficient").click()
            for tab, sentence in zip(tabs, expected, strict=True):
                tab.page.get_by_text("Can you trust it?").wait_for()
                right += tab.answer() == sentence
            answered = time.perf_counter() - start
            for tab in tabs:
                tab.settle()
            yield {
                "Round": turn + 1,
                "Answers equal to Python's": f"{right} of 10",
                "All answered (s)": f"{answered:.0f}",
                "Server now (MB)": f"{used[-1]:,.0f}",
                "Server peak so far (MB)": f"{max(used):,.0f}",
            }
        for tab in tabs:
            tab.close()


def _written(gauges: int, days: int, folder: Path) -> list[Path]:
    files = network_files(rain(gauges, days))
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return [folder / name for name in files]


PARTS = {
    "sliders": ("From the slider for a to the last figure, colorado_daily", sliders),
    "controls": ("From a control to the redrawn figure, colorado_daily", controls),
    "start": ("First start, compilation included", first_start),
    "large": ("400 gauges × 20,000 days", large_network),
    "class": ("Ten browsers at once", class_of_ten),
}


def main(parts: list[str]) -> None:
    with launch(shutil.which("chromium")) as browser:
        for title, measure in (PARTS[name] for name in parts or PARTS):
            print_table(title, measure(browser))


if __name__ == "__main__":
    main(sys.argv[1:])
