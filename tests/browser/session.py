"""Real JupyterLab, started by the launcher, and Chromium to look at it."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import sync_playwright

PATIENCE = 120  # seconds: only a failure waits this long

# Nothing here needs the network.
OFFLINE_JUPYTER = [
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    "--LanguageServerManager.autodetect=False",
]
OFFLINE_CHROMIUM = [
    "--disable-background-networking",
    "--disable-quic",
    "--disable-gpu",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
]
SETTINGS = {
    "docmanager-extension/plugin": {"autosave": False},
    "notebook-extension/tracker": {"windowingMode": "none"},  # cells out of sight are drawn too
}


@dataclass
class Server:
    url: str  # ends in a slash
    token: str
    folder: Path
    log: Path


def find_chromium():
    """The browser that $CHROMIUM names, or one on the PATH, or None."""
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=OFFLINE_CHROMIUM)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def new_page(browser, **options):
    """A window the size of a projector's picture."""
    options = {"viewport": {"width": 1280, "height": 720}} | options
    with browser.new_context(**options) as window:
        window.set_default_timeout(PATIENCE * 1000)
        yield window.new_page()


@contextmanager
def jupyterlab(scratch, *arguments):
    """Run `twostage-lab` on `scratch`/workbook, with Jupyter's own files kept in `scratch` too."""
    for plugin, values in SETTINGS.items():
        path = scratch / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    environment = os.environ | {
        "JUPYTER_PORT": str(free_port()),
        "JUPYTER_CONFIG_DIR": str(scratch / "config"),
        "JUPYTER_DATA_DIR": str(scratch / "data"),
        "JUPYTER_RUNTIME_DIR": str(scratch / "runtime"),
        "JUPYTERLAB_SETTINGS_DIR": str(scratch / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(scratch / "workspaces"),
    }
    folder, log = scratch / "workbook", scratch / "server.log"
    command = [sys.executable, "-m", "twostage_lab.workbook.launcher", str(folder), *arguments]
    command += ["--no-browser", "--expose-app-in-browser", *OFFLINE_JUPYTER]
    with log.open("w") as output:
        process = subprocess.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + PATIENCE
        while "Control-C" not in log.read_text():  # Jupyter says this once it listens
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"JupyterLab did not start:\n{log.read_text()}")
            time.sleep(0.1)
        info = json.loads(next((scratch / "runtime").glob("jpserver-*.json")).read_text())
        yield Server(info["url"], info["token"], folder, log)
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
