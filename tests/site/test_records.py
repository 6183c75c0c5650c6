"""Dropping in a spreadsheet, on a site that takes Pyodide from its official address.

No request goes there: each is intercepted, and answered from the local release.
"""

import re
import shutil

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from mtlib.site import lite, packages
from mtlib.your_data import SAMPLE
from tests.site.hosting import PATIENCE, PHONE
from tests.site.live import assert_accessible, downloaded, enter, settle

OFFICIAL = "https://cdn.jsdelivr.net/pyodide/v314.0.3/full/"
COSTS = "--preventive-cost", 250, "--failure-cost", 1500
DROP = """([form, name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    form.dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true, bubbles: true }));
}"""


@pytest.fixture(scope="module")
def site(site, tmp_path_factory):
    copy = shutil.copytree(site, tmp_path_factory.mktemp("official") / "html")
    packages.write(copy, None)
    lite.configure(copy, None)
    return copy


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("records") / "pumps.xlsx"
    pd.read_csv(SAMPLE, skiprows=1).to_excel(path, index=False, startrow=2)
    return path


def asked_for(requests, visit):
    """Chromium fetches the page's icon when it likes, and a font when a formula first shows."""
    static = re.escape(f"{visit.host.base}_static/")
    own = re.compile(rf"{static}(icon\.svg|mathjax/[\w/-]+/MathJax_[\w-]+\.woff)")
    return {x.url for x in requests if x.url.startswith("http") and not own.fullmatch(x.url)}


@pytest.fixture
def page(release, visit, workbook):
    def from_release(route):
        file = release / route.request.url.removeprefix(OFFICIAL)
        route.fulfill(path=file, headers={"Access-Control-Allow-Origin": "*"})

    page = visit("chapters/your_data", **PHONE)
    page.context.route(f"{OFFICIAL}*", from_release)
    loaded = len(visit.requests)
    page.set_input_files("#mt-records", workbook)
    assert asked_for(visit.requests[loaded:], visit) == set()
    page.fill("#mt-preventive_cost", "250")  # At the book's own costs the page adds a doubt.
    page.get_by_role("button", name="Run", exact=True).click()
    settle(page)
    return page


def assert_report(page, command, folder, file, *options):
    native = folder / "native.html"
    assert command("plan", file, *options, "--report", native)[0] == 0
    wanted = BeautifulSoup(native.read_text("utf-8"), "html.parser").select_one(".mt-decision")
    expect(page.locator(".mt-results .mt-decision").first).to_have_text(wanted.text)
    saved = downloaded(page, page.get_by_text("Download a report")).read_text("utf-8")
    pictures = re.compile(r'base64,[^"]*')
    assert pictures.sub("", saved) == pictures.sub("", native.read_text("utf-8"))
    native.unlink()


def test_a_workbook_gives_the_report_of_the_command(page, visit, workbook, command, tmp_path):
    assert_report(page, command, tmp_path, workbook, *COSTS)
    assert f"{OFFICIAL}pyodide.asm.wasm" in [request.url for request in visit.requests]
    assert_accessible(page)


def test_columns_are_picked_from_lists_and_nothing_is_sent(page, visit, command, tmp_path):
    rows = [f"{150 + n * 37 % 400},{int(n % 4 > 0)},{'북남'[n % 2]}<b>" for n in range(40)]
    text = "\n".join(["secret a,secret <i>b,secret c", *rows])
    (file := tmp_path / "secret 기록.csv").write_text(text, "utf-8")
    requests, heard = len(visit.requests), len(visit.host.heard)
    page.evaluate(DROP, [page.query_selector(".mt-live"), file.name, text])
    settle(page, "refused")
    expect(page.locator(".mt-refusal")).to_contain_text("secret 기록.csv: row 1 has")
    expect(page.locator(".mt-refusal")).to_be_in_viewport()
    expect(page.locator("[data-slot] > *")).to_have_count(1)
    assert_accessible(page)
    page.get_by_text("Columns, groups and how to read the file").click()
    page.select_option("#mt-time_column", label="secret a (150; 187; 224)")
    settle(page, "refused")
    page.get_by_role("button", name="1 in 'secret <i>b' means failed").click()
    expect(page.locator(".mt-lifted #mt-failed_column")).to_have_value("secret <i>b")
    settle(page)
    picked = "--time-column", "secret a", "--failed-column", "secret <i>b"
    assert_report(page, command, tmp_path, file, *COSTS, *picked)
    page.select_option("#mt-by", "secret c")
    enter(page, "failure_cost", "")
    settle(page)
    assert_report(page, command, tmp_path, file, *COSTS[:2], *picked, "--by", "secret c")
    expect(page.locator(":is(.mt-live, .mt-results) :is(b, i)")).to_have_count(0)
    font = f"{visit.host.base}python/NanumGothic.zip"  # The groups' names are Korean.
    assert asked_for(visit.requests[requests:], visit) == {font}
    for line in visit.host.heard[heard:]:
        assert re.search(r"/(icon\.svg|MathJax_[\w-]+\.woff|NanumGothic\.zip) HTTP", line)
        assert "secret" not in line
    assert {(x.method, x.post_data) for x in visit.requests} == {("GET", None)}
    assert "secret" not in page.url
    page.get_by_role("button", name="Remove").click()
    settle(page)
    expect(page.locator(".mt-command")).to_contain_text("simulated_pumps.csv")


def test_jupyterlite_asks_the_official_address_too(visit, site):
    lab = visit("chapters/browser")
    empty = {"body": "export const loadPyodide = () => new Promise(() => {})"}
    headers = {"Access-Control-Allow-Origin": "*", "Content-Type": "text/javascript"}
    lab.context.route(f"{OFFICIAL}*", lambda route: route.fulfill(**empty, headers=headers))
    with lab.context.expect_event(
        "request", lambda x: "pyodide.mjs" in x.url, timeout=PATIENCE
    ) as asked:
        lab.goto(f"{visit.host.base}{lite.PAGE}?path=primer.ipynb")
    assert asked.value.url == f"{OFFICIAL}pyodide.mjs"
    assert f'"{OFFICIAL}scipy-' in (site / "python" / packages.LOCK).read_text()
