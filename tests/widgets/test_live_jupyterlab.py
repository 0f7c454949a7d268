"""The widgets in a real JupyterLab, on this machine's loopback address."""

import json
import secrets
import subprocess
import sys
import time

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from tools import browser
from tools.book import kernel_environment
from tools.notebooks import KERNEL

PATIENCE = 240  # seconds: the first fit may have to compile
CELLS = [
    "from deadorgone.widgets import *\nsiler = SilerWidget()\nsiler",
    "gone = DeadOrGoneWidget()\ngone",
    "import deadorgone as dg\npriors = PriorsWidget()\npriors",
    "model = dg.Model(1.5, priors=priors.priors)\n"
    'print("Python has", siler.c, gone.stay, model.prior_set.for_sex("male", 10)["c"],\n'
    '      model.prior_set.for_sex("male", 10)["stay"])\n'
    "siler.a0 = -2",
]


@pytest.fixture
def notebook_url(chromium, tmp_path):
    """Start a JupyterLab that has its own settings and asks nothing of the network."""
    notebook = new_notebook(cells=list(map(new_code_cell, CELLS)), metadata={"kernelspec": KERNEL})
    nbformat.write(notebook, tmp_path / "widgets.ipynb")
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    environment = kernel_environment() | {name: str(tmp_path / name) for name in folders}
    token = secrets.token_hex(16)
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        f"--IdentityProvider.token={token}",
        "--LabApp.news_url=",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    log = tmp_path / "server.log"
    with log.open("w") as output:
        command = [sys.executable, "-m", "jupyterlab", *options]
        server = subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=output)
    try:
        deadline = time.monotonic() + PATIENCE
        while "is running at" not in log.read_text():
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        details = next((tmp_path / "JUPYTER_RUNTIME_DIR").glob("jpserver-*.json"))
        port = json.loads(details.read_text())["port"]
        yield f"http://127.0.0.1:{port}/lab/tree/widgets.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait(PATIENCE)


def test_values_travel_between_the_sliders_and_python(chromium, notebook_url):
    wait = {"timeout": 1000 * PATIENCE}
    with browser.visit(chromium, notebook_url, {"width": 1280, "height": 2600}) as (page, _):
        cells = page.locator(".jp-Notebook .jp-CodeCell")

        def run(number):
            cells.nth(number).locator(".cm-content").click()
            page.keyboard.press("Control+Enter")
            return cells.nth(number).locator(".jp-OutputArea")

        expect(page.get_by_text("Python 3 (ipykernel) | Idle")).to_be_visible(**wait)
        siler, gone, priors = (run(number) for number in range(3))
        expect(priors.get_by_role("status")).to_contain_text("Posterior", **wait)

        siler.get_by_label("c, constant").press("ArrowRight")
        gone.get_by_label("never leave").press("End")
        priors.get_by_role("button", name="Leaving").click()
        priors.get_by_label("beta prior's b").fill("3")
        priors.get_by_role("button", name="Males", exact=True).click()
        priors.get_by_label("c mean").fill("0.6")
        priors.get_by_label("c sd").fill("0.01")
        expect(priors.get_by_role("status")).to_contain_text("Too few draws")
        priors.get_by_role("button", name="Refit").click()
        expect(priors.get_by_role("status")).to_contain_text("Refitted.", **wait)

        expect(run(3)).to_contain_text("Python has 0.165 1.0 Normal(0.6, 0.01) Beta(1, 3)", **wait)
        expect(siler.get_by_label("juvenile level")).to_have_value("-2", **wait)
