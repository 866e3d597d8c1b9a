"""From a key press to the painted frame, in JupyterLab and Chromium, beside a bare `interact`.

The clock runs in the page. It starts at the `keydown` event, and stops after the first animation
frame that holds the new picture.
"""

import itertools
import shutil
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from tests.browser import labs, notebook, session
from twostage_lab.workbook.publishing import chapters, shipped

RACE = [
    "from twostage_lab.workbook import open_lab\nopen_lab('feasible_directions')",
    "import interact_peer\ninteract_peer.show()",
]
REST = 700  # milliseconds before each key
# The move, what has the focus, the keys, and the target in times faster than the peer. In the
# released version, which had no handles, the spread slider was 1.3 to 1.9 times faster.
RACES = [
    ("a step of k", '[data-control="k"] input', ["ArrowRight"] * 7, 8),
    ("a position seen before", '[data-control="k"] input', ["End", "Home"] * 4, 8),
    ("a step of spread", '[data-control="spread"] input', ["ArrowRight"] * 9, 3),
    ("a jump of spread", '[data-control="spread"] input', None, 1.3),
    ("a move of the start", '[data-handle="start"]', ["Shift+ArrowRight"] * 7, 1.3),
]
_CLOCK = """() => {
    const stop = () => requestAnimationFrame(() => setTimeout(
        () => window.elapsed = performance.now() - window.pressed));
    document.addEventListener("keydown", event => window.pressed = event.timeStamp, true);
    document.addEventListener("load", event => event.target.tagName === "IMG" && stop(), true);
    new MutationObserver(changes => changes.some(c => c.target.closest(".tl-picture")) && stop())
        .observe(document.body, {subtree: true, attributeFilter: ["data-layer"]});
}"""
_JUMP = """(slider, value) => {
    window.pressed = performance.now();
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
}"""
_KERNEL = "__import__('gc').collect() * 0 + __import__('psutil').Process().memory_info().rss"


def milliseconds(page, move):
    """The time that one move takes after a rest, or None if it leaves the picture as it is."""
    page.wait_for_timeout(REST)
    page.evaluate("window.elapsed = null")
    move()
    for _ in range(10):
        page.wait_for_timeout(200)
        if elapsed := page.evaluate("window.elapsed"):
            return elapsed
    return None


def pressed(control, key):
    control.focus()
    return milliseconds(control.page, lambda: control.page.keyboard.press(key))


def jumped(slider, value):
    return milliseconds(slider.page, lambda: slider.evaluate(_JUMP, value))


def race(lab, peer):
    """Returns the peer's time."""
    of_peer = []
    for name, selector, keys, target in RACES:
        labs.press(lab, "Reset")
        control, times = lab.locator(selector), []
        # In turns, so that both meet the same load on the machine.
        for key in keys or [28, 5, 25, 2, 8]:  # positions that no rest has drawn in advance
            ours = pressed(control, key) if keys else jumped(control, key)
            times.append((ours, pressed(peer, "ArrowRight")))
        ours, theirs = map(median, zip(*times, strict=True))
        of_peer.append(theirs)
        verdict = "met" if theirs / ours >= target else "MISSED"
        print(
            f"{name:<24} {ours:5.0f} ms   interact {theirs:4.0f} ms   "
            f"{theirs / ours:5.1f} times faster (target {target}: {verdict})"
        )
    return median(of_peer)


def every_lab(page, peer):
    """Three steps of each slider in front, and three of each handle, towards the farther end."""
    medians = {"sliders": {}, "handles": {}}
    for path in chapters(shipped()):
        with notebook.opened(page, path.name) as panel:
            notebook.run_all(page)
            for number, lab in enumerate(panel.locator(".tl-lab").all(), 1):
                for node in lab.locator('.tl-front [type="range"]:enabled, [data-handle]').all():
                    labs.press(lab, "Reset")
                    if handle := node.get_attribute("data-handle"):
                        key = "ArrowUp" if node.get_attribute("data-along") == "y" else "ArrowRight"
                    else:
                        key = "ArrowRight" if labs.position(node) < 0.5 else "ArrowLeft"
                    name = handle or node.evaluate("node => node.labels[0].textContent")
                    if times := [t for _ in range(3) if (t := pressed(node, key))]:
                        kind = medians["handles" if handle else "sliders"]
                        kind[f"{path.stem}, lab {number}, {name}"] = median(times)
    for kind, times in medians.items():
        middle = median(times.values())
        print(f"{len(times)} {kind}: median {middle:.0f} ms, {peer / middle:.1f} times faster")
        for name in sorted(times, key=times.get, reverse=True)[:5]:
            print(f"  {times[name]:4.0f} ms  {name}")


def memory(page, lab):
    """Over a thousand frames that all differ: the probe walks to and fro, at ever other spreads."""
    browser = page.context.new_cdp_session(page)
    probe, spread = (lab.locator(f'[data-control="{name}"] input') for name in ("probe", "spread"))
    settings = itertools.product(range(5, 31), [i / 50 for i in range(50)])
    for frame, values in enumerate(itertools.islice(settings, 1000), 1):
        for slider, value in zip((spread, probe), values, strict=True):
            slider.evaluate(_JUMP, value)
        notebook.settle(page)
        if frame in (250, 500, 1000):
            browser.send("HeapProfiler.collectGarbage")
            heap = browser.send("Runtime.getHeapUsage")["usedSize"] / 1e6
            nodes = browser.send("Memory.getDOMCounters")["nodes"]
            kernel = int(notebook.evaluate(page, _KERNEL)) / 1e6
            print(f"{frame:4} frames: kernel {kernel:.1f} MB, page {heap:.1f} MB, {nodes} nodes")


def run(every=False):
    if session.find_chromium() is None:
        print("The browser benchmarks are skipped: there is no Chromium on the PATH.")
        return
    with (
        TemporaryDirectory() as scratch,
        session.jupyterlab(Path(scratch)) as server,
        session.chromium() as browser,
        session.new_page(browser, viewport={"width": 1280, "height": 1400}) as page,
    ):
        shutil.copy(Path(__file__).with_name("interact_peer.py"), server.folder)
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        written = new_notebook(cells=list(map(new_code_cell, RACE)), metadata=kernel)
        nbformat.write(written, server.folder / "race.ipynb")
        notebook.enter(page, server)
        page.evaluate(_CLOCK)
        with notebook.opened(page, "race.ipynb") as panel:
            page.wait_for_function("panel.sessionContext.session?.kernel?.status === 'idle'")
            page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")
            panel.locator(".widget-interact img").wait_for()
            lab = panel.locator(".tl-lab")
            peer = race(lab, panel.locator(".widget-interact .noUi-handle"))
            if not every:
                memory(page, lab)
        if every:
            page.set_viewport_size({"width": 1280, "height": 720})
            every_lab(page, peer)
