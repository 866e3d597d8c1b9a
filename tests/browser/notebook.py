"""Open and run notebooks in a JupyterLab page."""

from contextlib import contextmanager

# What a reader must never see: a traceback, a warning, a dead widget, a formula that failed.
# MathJax paints an unknown command red, and marks other errors.
FAULTS = ", ".join(
    [
        '[data-mime-type="application/vnd.jupyter.stderr"]',
        '[data-mime-type="application/vnd.jupyter.error"]',
        ".jupyter-widgets-error-widget",
        "mjx-merror",
        'mjx-container [style*="color: red"]',
    ]
)

_OPEN = """async name => {
    const panel = await jupyterapp.commands.execute("docmanager:open", {path: name});
    await panel.context.ready;
    await panel.revealed;
    await panel.sessionContext.ready;
    window.panel = panel;
}"""
_CLOSE = """async () => {
    await panel.sessionContext.shutdown();
    panel.context.model.dirty = false;
    panel.dispose();
}"""

_SETTLED = """() => !document.querySelector('.tl-lab[aria-busy="true"]')"""


def enter(page, server):
    """Load JupyterLab with no document open and the side bar folded."""
    page.goto(f"{server.url}lab?reset&token={server.token}")
    page.wait_for_function("window.jupyterapp")
    page.evaluate("jupyterapp.restored.then(() => jupyterapp.shell.collapseLeft())")
    page.locator("#jupyterlab-splash").wait_for(state="detached")


@contextmanager
def opened(page, name):
    """The notebook's panel. Its kernel ends with the block, and nothing is saved."""
    page.evaluate(_OPEN, name)
    try:
        yield page.locator(f'[id="{page.evaluate("panel.id")}"]')
    finally:
        page.evaluate(_CLOSE)


def run_all(page):
    """Run each cell of the open notebook, and wait until each lab shows its picture."""
    page.wait_for_function("panel.sessionContext.session?.kernel?.status === 'idle'")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")
    page.wait_for_function(
        """() => [...panel.node.querySelectorAll(
            '[data-mime-type="application/vnd.jupyter.widget-view+json"], .jp-OutputArea-output'
        )].every(output => !output.textContent.startsWith("Loading widget"))"""
    )
    page.wait_for_function(
        """() => [...panel.node.querySelectorAll(
            '[data-mime-type="application/vnd.jupyter.widget-view+json"]'
        )].every(output => output.querySelector(".tl-lab"))"""
    )


def settle(page):
    """Wait until each picture has caught up with its controls."""
    page.wait_for_function(_SETTLED)


def evaluate(page, expression):
    """The repr of an expression in the notebook's kernel, once the page has had time to report."""
    page.wait_for_timeout(300)
    return page.evaluate(
        """async value => {
            const reply = await panel.sessionContext.session.kernel.requestExecute(
                {code: "", silent: true, user_expressions: {value}}).done;
            return reply.content.user_expressions.value.data["text/plain"];
        }""",
        expression,
    )


def switch_theme(page, theme):
    change = "theme => jupyterapp.commands.execute('apputils:change-theme', {theme})"
    page.evaluate(change, f"JupyterLab {theme.title()}")
    is_light = str(theme == "light").lower()
    page.locator(f'body[data-jp-theme-light="{is_light}"]').wait_for(state="attached")
    page.locator("#jupyterlab-splash").wait_for(state="detached")


def faults(panel):
    """The text of each fault on the page, with formulas that were left as source."""
    return panel.evaluate(
        """(panel, selector) => {
            const found = [...panel.querySelectorAll(selector)].map(node =>
                node.dataset.mjxError ?? (node.closest("mjx-container") ?? node).textContent);
            for (const cell of panel.querySelectorAll(".jp-RenderedMarkdown")) {
                const prose = cell.cloneNode(true);
                prose.querySelectorAll("code, mjx-container").forEach(node => node.remove());
                found.push(...prose.textContent.match(/\\$[^$]*\\$|\\\\[a-z]{2,}/g) ?? []);
            }
            return found;
        }""",
        FAULTS,
    )
