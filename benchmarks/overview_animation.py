"""Record the README's animation of the Overview: `python -m benchmarks.overview_animation`."""

import io
import shutil
from pathlib import Path

import numpy as np
from PIL import Image

from tests.browser.driver import Dashboard, launch, serve

_PICTURE = Path(__file__).parents[1] / "docs" / "overview.gif"
_STEP_MS, _PAUSE_MS = 120, 1300


def main() -> None:
    frames: list[tuple[Image.Image, int]] = []
    with launch(shutil.which("chromium")) as browser, serve() as server:
        tab = Dashboard(browser, server.url)

        def shoot(milliseconds: int) -> None:
            frames.append((Image.open(io.BytesIO(tab.page.screenshot())), milliseconds))

        tab.open()
        shoot(_PAUSE_MS)
        tab.click_gauge("held_out_map", "SIM14")
        tab.page.mouse.move(0, 0)
        tab.settle()
        shoot(_PAUSE_MS)
        for slider, start, end in (("chi_threshold", 0.55, 0.85), ("trial_a", 0.4, 0.9)):
            drag = tab.take_hold(slider)
            for share in np.linspace(start, end, 7):
                drag(share)
                shoot(_STEP_MS)
            tab.let_go()
            shoot(_PAUSE_MS)
    pictures, durations = zip(*frames, strict=True)
    # One palette, so that each frame holds only what changed.
    palette = pictures[-1].convert("RGB").quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (
        each.convert("RGB").quantize(palette=palette, dither=Image.Dither.NONE) for each in pictures
    )
    first.save(_PICTURE, save_all=True, append_images=rest, duration=durations, loop=0)


if __name__ == "__main__":
    main()
