"""Using a form and JupyterLite as a reader does, and what native Python says of the same case."""

import json
import re

from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from mtlib.browser import replies
from tests.site.hosting import PATIENCE

LIVE = ".mt-launch, .mt-situations, .mt-about, .mt-panel, .mt-answer"
# For each paper, values that are far from its own.
FAR = {
    "changing_environment": {"wear_slope": 2.5, "failure_cost": 9e4, "money_unit": "$"},
    "tradeoff_life": {"shape": 3.0, "scale": 25000.0, "time_unit": "km"},
    "condition_based": {"wear_shape": 1.6, "failure_phi": 40.0},
    "overhaul_schedule": {"periods": 12, "target": 0.7, "weighted": False},
    "environment_maintenance": {"times": [20.0, 45.0, 70.0], "cost_ratio": 6.0},
}


def texts(values):
    return {name: str(value) for name, value in values.items()}


def words(html):
    return "".join(BeautifulSoup(html, "html.parser").get_text().split())


def shown(locator):
    return "".join(locator.text_content().split())


def settle(page, state="done"):
    """Wait until the form is at rest, and see that it is in that state."""
    form = page.locator(".mt-live")
    expect(form).to_have_attribute("data-state", re.compile("^(?!busy)."), timeout=PATIENCE)
    assert form.get_attribute("data-state") == state, page.locator(".mt-error").all_inner_texts()


def fill(page, name, text):
    """Unfold the field first, if it is folded away."""
    fold = page.locator(f"details:not([open]):has(#mt-{name}) > summary")
    if fold.count():
        fold.click()
    page.fill(f"#mt-{name}", text)


def enter(page, name, text):
    fill(page, name, text)
    page.press(f"#mt-{name}", "Enter")


def assert_native(page, name, **given):
    """The answer on the page is the one that Python gives outside a browser."""
    wanted = replies.to(replies.Request(name, "answer", given))
    said = next(x["html"] for x in wanted if x.get("slot") == "said")
    expect(page.locator("[data-slot=said]")).to_have_text(BeautifulSoup(said, "html.parser").text)


def downloaded(page, control):
    with page.expect_download(timeout=PATIENCE) as download:
        control.click()
    return download.value.path()


def assert_accessible(page):
    """The live parts as they stand. Each whole page, as it loads, has a test of its own."""
    page.add_style_tag(content="* { transition: none !important }")
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
    for theme in "dark", "light":
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        report = Axe().run(page, LIVE, {"preload": False, "resultTypes": ["violations"]})
        grave = [x for x in report.response["violations"] if x["impact"] in ("serious", "critical")]
        assert not grave, report.generate_report()


def _menu(lab, menu, item):
    lab.locator(".lm-MenuBar-item", has_text=menu).click()
    return lab.locator(".lm-Menu").get_by_text(item, exact=True)


def wait_for_kernel(lab):
    expect(lab.get_by_text("Python (Pyodide) | Idle")).to_be_visible(timeout=PATIENCE)


def add_to_cell(lab, holding, code):
    """Type a line after the first line of code that starts with some text."""
    start = re.compile(f"^{re.escape(holding)}")
    notebook = lab.locator(".jp-NotebookPanel:visible")
    notebook.locator(".jp-CodeCell", has_text=holding).first.scroll_into_view_if_needed()
    notebook.locator(".jp-CodeCell .cm-line", has_text=start).first.click()
    lab.keyboard.press("End")
    lab.keyboard.insert_text(f"\n{code}")


def run_and_download(lab):
    """Run All Cells, Save Notebook and Download. Returns the file, in which no cell has failed."""
    running = lab.locator(".jp-InputPrompt", has_text="[*]")
    _menu(lab, "Run", "Run All Cells").click()
    expect(running.first).to_be_attached(timeout=PATIENCE)
    expect(running).to_have_count(0, timeout=2 * PATIENCE)
    _menu(lab, "File", "Save Notebook").click()
    expect(lab.locator(".jp-mod-current.jp-mod-dirty")).to_have_count(0, timeout=PATIENCE)
    path = downloaded(lab, _menu(lab, "File", "Download"))
    cells = [x for x in json.loads(path.read_text("utf-8"))["cells"] if x["cell_type"] == "code"]
    faults = [x for cell in cells for x in cell["outputs"] if x["output_type"] == "error"]
    assert [(x["ename"], x["evalue"]) for x in faults] == []
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    return path


def printed(notebook):
    """What each cell prints or says, but for those on the reader's case and on installing."""
    return [
        "".join(
            x.get("text", "") + x.get("data", {}).get("text/markdown", "") for x in cell.outputs
        )
        for cell in notebook.cells
        if cell.cell_type == "code" and "yours" not in cell.metadata.get("tags", [])
        if "except ModuleNotFoundError" not in cell.source
    ]
