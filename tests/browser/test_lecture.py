"""`twostage-lab --lecture`: Voilà shows text and live labs, and no code."""

from importlib.util import find_spec

import pytest

from tests.browser import labs, notebook, session


@pytest.mark.skipif(find_spec("voila") is None, reason="Voilà is not installed")
def test_a_lecture(browser, tmp_path):
    with session.jupyterlab(tmp_path, "--lecture") as server, session.new_page(browser) as page:
        page.goto(f"{server.url}?token={server.token}")
        lab = page.locator(".tl-lab").first
        assert "/voila/render/" in page.url and labs.brightness(lab) > 0.7

        page.get_by_role("link", name="Dark").click()
        page.locator('[data-jp-theme-light="false"] .tl-lab').first.wait_for()
        page.get_by_text("Contents").click()
        page.locator(".tl-nav").get_by_role("link", name="7. ").click()
        page.wait_for_url("**/07_*")
        assert labs.brightness(lab) < 0.3
        page.locator("mjx-container").first.wait_for()
        assert page.locator(".jp-CodeCell .jp-InputArea-editor").count() == 0
        assert notebook.faults(page.locator("body")) == []
        assert "Not answered yet" not in page.locator("body").inner_text()
        assert page.locator('.tl-nav [rel="next"]').get_attribute("href").startswith("08_")

        before, handle = labs.caption(lab), lab.locator('[data-handle="start"]')
        labs.drag_by(handle, 80, -60)
        assert labs.caption(lab) != before
        page.mouse.move(*(at + 1 for at in labs.middle(handle)))
        assert "ψ" in lab.get_by_role("tooltip").inner_text()

        kernel = page.evaluate("JSON.parse(window['jupyter-config-data'].text).kernelId")
        token = {"Authorization": f"token {server.token}"}
        assert page.request.post(f"{server.url}api/kernels/{kernel}/restart", headers=token).ok
        handle.press("ArrowRight")
        assert "this cell again" in lab.locator(".tl-notice").inner_text()
