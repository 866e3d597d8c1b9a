"""Each chapter in real JupyterLab: read, run, and worked with the keyboard and the mouse."""

from itertools import chain

import pytest

from tests.browser import labs, notebook, session
from twostage_lab.workbook.publishing import chapters, shipped


@pytest.fixture(scope="module")
def page(browser, tmp_path_factory):
    with (
        session.jupyterlab(tmp_path_factory.mktemp("jupyter")) as server,
        session.new_page(browser) as page,
    ):
        notebook.enter(page, server)
        yield page


def changes_the_picture(lab, control):
    # Each frame takes time, so the buttons are pressed only if the present state will not do.
    as_it_is = [] if control.locator("[disabled]").count() else [None]
    for _ in chain(as_it_is, labs.states_that_enable(lab, control)):
        before = labs.picture(lab)
        if any(labs.picture(lab) != before for _ in labs.ends(control)):
            return True
    return False


def assert_a_fast_drag_ends_on_its_own_picture(lab, slider):
    labs.drag(slider, 0, 1, 0.1, 0.8)
    dropped, shown = labs.position(slider), labs.picture(lab)
    labs.key(slider, "ArrowLeft")
    step = dropped - labs.position(slider)
    assert abs(dropped - 0.8) <= max(step, 0.02), "the handle jumped back to an old position"
    labs.key(slider, "ArrowRight")
    assert (labs.position(slider), labs.picture(lab)) == (dropped, shown)


@pytest.mark.parametrize("path", chapters(shipped()), ids=lambda path: path.stem)
def test_in_jupyterlab(page, path):
    stored = path.read_text("utf-8")
    with notebook.opened(page, path.name) as panel:
        pictures = panel.locator(".jp-OutputArea .jp-RenderedImage img")
        pictures.nth(stored.count('"image/png"') - 1).wait_for(state="attached")

        notebook.run_all(page)
        assert notebook.faults(panel) == []
        live = panel.locator(".tl-lab").all()
        assert len(live) == stored.count('"<Lab: ') > 0
        for lab in live:
            first = labs.picture(lab)
            assert labs.clipped(lab) == []
            assert (controls := labs.controls(lab))
            for label, control in controls.items():
                assert changes_the_picture(lab, control), label
            # All labs share the code for a drag. Chapter 7 has a slow slider and one that shortens.
            sliders = [control for control in controls.values() if labs.is_slider(control)]
            for slider in (sliders[0], sliders[-1]) if path.name.startswith("07") else ():
                next(labs.states_that_enable(lab, slider))
                assert_a_fast_drag_ends_on_its_own_picture(lab, slider)
            labs.press(lab, "Reset")
            assert labs.picture(lab) == first
        assert notebook.faults(panel) == []


def test_the_play_button_walks_through_the_steps(page):
    with notebook.opened(page, "07_feasible_directions.ipynb") as panel:
        notebook.run_all(page)
        lab = panel.locator(".tl-lab")
        k = labs.controls(lab)["k"]
        labs.key(k, "Home")
        labs.key(k, "ArrowRight")
        lab.locator(".widget-play button").first.click()
        lab.locator(".tl-caption").get_by_text("ψ(x₃)").wait_for()
        assert int(k.locator(".widget-readout").text_content()) >= 3
