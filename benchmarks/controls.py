"""How quickly figures follow the hand, in Chromium at 1366 × 768, on south_germany_daily.

`python -m benchmarks.controls`
"""

import shutil
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from typing import Any

from benchmarks.browser_speed import wait_until_idle
from benchmarks.markdown import print_table
from benchmarks.real_rain import real_files
from maxmix_core.readers.read import read_network
from tests.browser.driver import Dashboard, launch, serve

_NETWORK = "south_germany_daily"
_SLIDERS = (
    ("Overview", "trial_a", "pp_newest"),
    ("Mixing coefficient", "trial_a", "dc_curve"),
    ("What if", "what_if_a", "what_if_map"),
    ("Simulate", "simulate_a", "fields"),
    ("Overview", "chi_threshold", "chi_bar"),
    ("Dependence", "chi_threshold", "chi_bar"),
)

# Notes when the user acts, and each frame that follows a change to the chart. With `text`, only
# those in which the chart shows it.
_STOPWATCH = """([key, text]) => {
    window.acted = null;
    window.frames_ = new Set();
    for (const kind of ["keydown", "mouseup", "input"])
        addEventListener(kind, () => window.acted ??= performance.now(), true);
    const chart = `.st-key-${key} .js-plotly-plot`;
    window.watcher?.disconnect();
    window.watcher = new MutationObserver(changes => {
        const changed = changes.some(each => each.target.closest?.(`${chart} .cartesianlayer`));
        if (window.acted && changed && document.querySelector(chart).textContent.includes(text))
            requestAnimationFrame(time => frames_.add(time));
    });
    watcher.observe(document.body, {subtree: true, childList: true, attributes: true});
}"""


def dragging(tab: Any) -> Iterator[dict[str, object]]:
    """The mouse crosses the slider and back, one value at a time, as fast as the page takes it."""
    for page, key, chart in _SLIDERS:
        tab.switch(page)
        steps = int(tab.control(key).get_by_role("slider").get_attribute("max"))
        rates = []
        for _ in range(3):
            drag = tab.take_hold(key)
            drag(0)
            tab.page.evaluate(_STOPWATCH, [chart, ""])
            for step in (*range(1, steps), *range(steps, steps // 2, -1)):
                drag(step / steps)
            times = tab.page.evaluate("[...frames_]")
            rates.append(1000 * (len(times) - 1) / (times[-1] - times[0]))
            tab.let_go()
        yield {
            "Page": page,
            "Slider": key,
            "Frames a second": f"{median(rates):.0f} ({min(rates):.0f})",
        }


def clicking(tab: Any) -> Iterator[dict[str, object]]:
    names = read_network(real_files(_NETWORK)).stations.sort_values("lat")["name"]
    gauges = iter(names.index[::11])  # each is new to the server
    for page, chart in (("Overview", "pp_newest"), ("Validation", "pp_0")):
        tab.switch(page)
        timings = [
            _first_and_last(
                tab, chart, partial(tab.click_gauge, "held_out_map", gauge), names[gauge][:20]
            )
            for gauge, _ in zip(gauges, range(5), strict=False)
        ]
        yield _row(page, "A gauge, to its P-P plot", timings)
    tab.switch("Mixing coefficient")
    for control, key, steps, chart in (
        ("Nearest pairs used, to DC", "dc_distance_quantile", -1, "dc_curve"),
        ("Lowest level, to the pooled curve", "lowest_level", -1, "pooled_curve"),
    ):
        timings = [_first_and_last(tab, chart, partial(tab.nudge, key, steps)) for _ in range(5)]
        yield _row("Mixing coefficient", control, timings)


def _first_and_last(tab: Any, chart: str, act: Callable[[], object], text: str = "") -> list[float]:
    tab.page.evaluate(_STOPWATCH, [chart, text])
    act()
    return tab.page.evaluate(
        "[[...frames_][0], [...frames_].at(-1)].map(at => (at - acted) / 1000)"
    )


def _row(page: str, control: str, timings: list[list[float]]) -> dict[str, object]:
    first, last = (f"{median(each):.2f} ({max(each):.2f})" for each in zip(*timings, strict=True))
    return {"Page": page, "Control": control, "Drawn (s)": first, "Complete (s)": last}


def main() -> None:
    with launch(shutil.which("chromium")) as browser, serve() as server:
        tab = Dashboard(browser, server.url)
        tab.open("Data")
        tab.upload(*real_files(_NETWORK))
        wait_until_idle(server.pid)
        print_table("A click or a key: median (worst) of five", clicking(tab))
        print_table("Dragging: median (worst) of three", dragging(tab))


if __name__ == "__main__":
    main()
