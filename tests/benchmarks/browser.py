"""From a key press on a slider to the new picture, in JupyterLab and Chromium.

The clock runs in the page, from the `keydown` event to the first animation frame after the new
image has loaded. Alone: python -m tests.benchmarks.browser
"""

import itertools
import shutil
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from tests.browser import labs, notebook, session
from twostage_lab.workbook.labs.feasible_directions import FeasibleDirections
from twostage_lab.workbook.publishing import chapters, shipped

RACE = [
    "from twostage_lab.workbook import open_lab\nopen_lab('feasible_directions')",
    "import interact_peer\ninteract_peer.show()",
]
# The control, its key presses, and the targets: times faster than the peer, and milliseconds.
RACES = [
    ("k", (["ArrowRight"] * 5 + ["ArrowLeft"] * 5) * 2, 4, 100),
    ("spread", ["ArrowRight"] * 12, 2, 250),  # one way only, so that each frame solves anew
]
_CLOCK = """() => {
    document.addEventListener("keydown", event => window.pressed = event.timeStamp, true);
    document.addEventListener("load", event => {
        if (event.target.tagName === "IMG")
            requestAnimationFrame(() => window.elapsed = performance.now() - pressed);
    }, true);
    window.pressed = 0;
}"""
_READ_CLOCK = """async () => {
    await Promise.allSettled([...panel.node.querySelectorAll("img")].map(image => image.decode()));
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    return window.elapsed;
}"""
_KERNEL_MEGABYTES = """async () => {
    const reply = await panel.sessionContext.session.kernel.requestExecute({
        code: "import gc, psutil; gc.collect()", silent: true,
        user_expressions: {rss: "psutil.Process().memory_info().rss / 1e6"},
    }).done;
    return Number(reply.content.user_expressions.rss.data["text/plain"]);
}"""


def milliseconds(slider, key):
    """The time that one key press takes, or None if it leaves the picture as it is."""
    slider.page.evaluate("window.elapsed = null")
    labs.key(slider, key)
    return slider.page.evaluate(_READ_CLOCK)


def control(widgets, name):
    return labs.controls(widgets)[FeasibleDirections.controls[name].label]


def race(lab, peer):
    for name, keys, factor, limit in RACES:
        sliders = control(lab, name), control(peer, name)
        # In turns, so that both meet the same load on the machine.
        times = [[milliseconds(slider, key) for slider in sliders] for key in keys]
        ours, theirs = map(median, zip(*times, strict=True))
        if labs.caption(lab) != peer.locator("pre").inner_text().strip():
            raise AssertionError("the lab and its peer give different answers")
        print(
            f"{name} slider: {ours:.0f} ms, interact {theirs:.0f} ms, {theirs / ours:.1f} times "
            f"faster (target: {factor} times, about {limit} ms)"
        )


def memory(page, lab):
    """The kernel's resident memory over a thousand frames, of which each fifth solves anew."""
    k, spread = control(lab, "k"), control(lab, "spread")
    to_and_fro = itertools.cycle(["ArrowRight"] * 8 + ["ArrowLeft"] * 8)
    moves = itertools.cycle([(k, "ArrowRight")] * 2 + [(k, "ArrowLeft")] * 2 + [(spread, None)])
    sizes = []
    for frame in range(1, 1001):
        slider, key = next(moves)
        labs.key(slider, key or next(to_and_fro))
        if frame in (10, 100, 500, 1000):
            sizes.append(f"{page.evaluate(_KERNEL_MEGABYTES):.1f} MB after {frame}")
    print(f"kernel memory, by frames drawn: {', '.join(sizes)}")


def every_slider(page):
    """The median of five key presses on each slider of each chapter, towards its farther end."""
    medians = {}
    for path in chapters(shipped()):
        with notebook.opened(page, path.name) as panel:
            notebook.run_all(page)
            for number, lab in enumerate(panel.locator(".tl-lab").all(), 1):
                for label, slider in labs.controls(lab).items():
                    if labs.is_slider(slider) and next(labs.states_that_enable(lab, slider)):
                        key = "ArrowRight" if labs.position(slider) < 0.5 else "ArrowLeft"
                        if times := [t for _ in range(5) if (t := milliseconds(slider, key))]:
                            medians[f"{path.stem}, lab {number}, {label}"] = median(times)
    slow = sum(time > 250 for time in medians.values())
    print(
        f"all {len(medians)} sliders: median {median(medians.values()):.0f} ms, "
        f"{slow} over the target of about 250 ms. The slowest:"
    )
    for name in sorted(medians, key=medians.get, reverse=True)[: max(slow, 3)]:
        print(f"  {medians[name]:4.0f} ms  {name}")


def run():
    if session.find_chromium() is None:
        print("The browser benchmarks are skipped: there is no Chromium on the PATH.")
        return
    with (
        TemporaryDirectory() as scratch,
        session.jupyterlab(Path(scratch)) as server,
        session.chromium() as browser,
        session.new_page(browser) as page,
    ):
        shutil.copy(Path(__file__).with_name("interact_peer.py"), server.folder)
        for name, cells in [("race.ipynb", RACE), ("memory.ipynb", RACE[:1])]:
            kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
            written = new_notebook(cells=list(map(new_code_cell, cells)), metadata=kernel)
            nbformat.write(written, server.folder / name)
        notebook.enter(page, server)
        page.evaluate(_CLOCK)
        with notebook.opened(page, "race.ipynb") as panel:
            notebook.run_all(page)
            panel.locator(".widget-interact img").wait_for()
            race(panel.locator(".tl-lab"), panel.locator(".widget-interact"))
        every_slider(page)
        with notebook.opened(page, "memory.ipynb") as panel:
            notebook.run_all(page)
            memory(page, panel.locator(".tl-lab"))


if __name__ == "__main__":
    run()
