"""Photograph chapters' labs in real JupyterLab at 1280 x 720, in both themes, and narrow.

python -m tests.browser.screenshots CHAPTER [CHAPTER ...] OUTDIR [--presets] [--ends] [--text]

With --alone, the CHAPTERs are names of labs, shown in a plain page with no Jupyter: a quick look.
"""

import argparse
import io
import os
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageDraw

from tests.browser import alone, labs, notebook, session
from twostage_lab.workbook import open_lab
from twostage_lab.workbook.publishing import chapter, shipped


def in_both_themes(page, panel, stem):
    for theme in ("dark", "light"):
        notebook.switch_theme(page, theme)
        for number, lab in enumerate(panel.locator(".tl-lab").all(), 1):
            lab.evaluate("lab => lab.scrollIntoView()")
            page.wait_for_timeout(300)
            page.screenshot(path=(path := f"{stem}-lab{number}-{theme}.png"))
            print(f"{path} (the lab is {lab.bounding_box()['height']:.0f} px high)")


def in_a_narrow_window(page, panel, stem):
    page.set_viewport_size({"width": 700, "height": 1800})
    for number, lab in enumerate(panel.locator(".tl-lab").all(), 1):
        lab.screenshot(path=(path := f"{stem}-lab{number}-narrow.png"), scale="css")
        print(path)
    page.set_viewport_size({"width": 1280, "height": 720})


def at_presets(lab):
    for name in labs.presets(lab):
        labs.press(lab, name)
        yield name


def at_ends(lab):
    """Each control's ends, from the first state in which it is not greyed out."""
    for label, control in labs.controls(lab).items():
        if start := next(labs.states_that_enable(lab, control), None):
            yield from (f"{start}, then {label} = {end}" for end in labs.ends(control))
    for handle in lab.locator("[data-handle]").all():
        for dx, dy in [(-400, 200), (400, -200)]:
            labs.press(lab, "Reset")
            labs.drag_by(handle, dx, dy)
            yield f"the handle {handle.get_attribute('data-handle')} dragged by ({dx}, {dy})"


def contact_sheets(lab, states, stem):
    """The lab in each of its `states`, four to a file."""
    shots = []
    for title in states:
        lab.evaluate("lab => lab.scrollIntoView()")
        shots.append((title, Image.open(io.BytesIO(lab.screenshot(scale="css")))))
        if lab.evaluate("lab => lab.classList.contains('tl-failed')"):
            print(f"FAULT: {title}: {labs.caption(lab)}")
    labs.press(lab, "Reset")
    for first in range(0, len(shots), 4):
        batch = shots[first : first + 4]
        width, height = (max(shot.size[axis] for _, shot in batch) + 24 for axis in (0, 1))
        sheet = Image.new("RGB", (width * min(len(batch), 2), height * -(-len(batch) // 2)), "gray")
        for place, (title, shot) in enumerate(batch):
            left, top = place % 2 * width, place // 2 * height
            ImageDraw.Draw(sheet).text((left + 4, top + 2), title, "white", font_size=16)
            sheet.paste(shot, (left, top + 22))
        sheet.save(path := f"{stem}{first // 4 + 1}.png")
        print(f"{path} ({'; '.join(title for title, _ in batch)})")


def as_pages(page, panel, stem):
    """The whole chapter in tall pages, with hints and solutions unfolded."""
    page.set_viewport_size({"width": 1280, "height": 1800})
    panel.locator("details").evaluate_all("all => all.forEach(block => block.open = true)")
    page.wait_for_timeout(300)
    scroller = panel.locator(".jp-WindowedPanel-outer")
    height, window = scroller.evaluate("node => [node.scrollHeight, node.clientHeight]")
    for number, top in enumerate(range(0, height - 60, window - 60), 1):
        scroller.evaluate("(node, top) => node.scrollTop = top", top)
        page.wait_for_timeout(300)
        page.screenshot(path=(path := f"{stem}-page{number}.png"))
        print(path)
    page.set_viewport_size({"width": 1280, "height": 720})


def work(lab, stem, options):
    for text in labs.clipped(lab):
        print(f"FAULT: {text!r} is cut off")
    if options.presets:
        contact_sheets(lab, at_presets(lab), f"{stem}-presets")
    if options.ends:
        contact_sheets(lab, at_ends(lab), f"{stem}-ends")


def photograph_alone(page, name, options):
    """One file with the lab as it opens, with a spot pointed at in the dark theme, and narrow."""
    lab, stem = alone.show(page, open_lab(name)), options.outdir / name
    print(f"{name} is {lab.bounding_box()['height']:.0f} px high")
    shots = [lab.screenshot(scale="css")]
    page.evaluate("document.body.dataset.theme = 'dark'")
    lab.locator(".tl-picture").press("ArrowLeft")
    shots.append(lab.screenshot(scale="css"))
    page.evaluate("document.body.dataset.theme = 'light'; document.activeElement.blur()")
    page.set_viewport_size({"width": 640, "height": 720})
    shots.append(lab.screenshot(scale="css"))
    page.set_viewport_size({"width": 1280, "height": 720})
    light, dark, narrow = (Image.open(io.BytesIO(shot)) for shot in shots)
    size = light.width + narrow.width + 10, max(2 * light.height + 10, narrow.height)
    sheet = Image.new("RGB", size, "gray")
    for shot, corner in [
        (light, (0, 0)),
        (dark, (0, light.height + 10)),
        (narrow, (light.width + 10, 0)),
    ]:
        sheet.paste(shot, corner)
    sheet.save(path := f"{stem}.png")
    print(path)
    work(lab, stem, options)


def photograph(page, name, options):
    stem = options.outdir / Path(name).stem
    with notebook.opened(page, name) as panel:
        notebook.run_all(page)
        in_both_themes(page, panel, stem)
        in_a_narrow_window(page, panel, stem)
        for number, lab in enumerate(panel.locator(".tl-lab").all(), 1):
            work(lab, f"{stem}-lab{number}", options)
        if options.text:
            as_pages(page, panel, stem)
        for fault in notebook.faults(panel):
            print("FAULT:", fault)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("chapters", nargs="+", help="numbers, or the paths of notebooks")
    parser.add_argument("outdir", type=Path)
    parser.add_argument("--presets", action="store_true", help="each preset too")
    parser.add_argument("--ends", action="store_true", help="each control at its ends too")
    parser.add_argument("--text", action="store_true", help="the whole chapter too")
    parser.add_argument("--alone", action="store_true", help="labs by name, with no Jupyter")
    parser.add_argument("--density", type=int, default=1, help="device pixels for each CSS pixel")
    options = parser.parse_args()
    options.outdir.mkdir(parents=True, exist_ok=True)
    if options.alone:
        with session.chromium() as browser:
            for name in options.chapters:
                with session.new_page(browser, device_scale_factor=options.density) as page:
                    photograph_alone(page, name, options)
        return
    paths = [Path(n) if Path(n).is_file() else chapter(n, shipped()) for n in options.chapters]
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with (
        TemporaryDirectory() as scratch,
        session.jupyterlab(Path(scratch)) as server,
        session.chromium() as browser,
        session.new_page(browser, device_scale_factor=options.density) as page,
    ):
        for path in paths:
            shutil.copy(path, server.folder)
        notebook.enter(page, server)
        for path in paths:
            photograph(page, path.name, options)


if __name__ == "__main__":
    main()
