"""The calculator, in Chromium at a laptop's size and a phone's."""

import io

import pytest
from bs4 import BeautifulSoup
from PIL import Image
from playwright.sync_api import expect

from mtlib import catalogue
from mtlib.browser import situations
from mtlib.browser.situations import situation
from tests.site.asking import CASES, SAMPLES, ask
from tests.site.hosting import LAPTOP, PHONE
from tests.site.live import assert_accessible, assert_native, downloaded, enter, settle

PAGE = "chapters/calculator.html"
both_screens = pytest.mark.parametrize("screen", [LAPTOP, PHONE], ids=["laptop", "phone"])
PASTE = """(box, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    clipboardData.items.add(new File(["a picture of the cells"], "image.png"));
    box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


def choose(page, name):
    page.get_by_role("radio", name=situation(name).says).check()
    expect(page.locator(".mt-live")).to_have_attribute("data-situation", name)


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def asked(visit, name):
    return sum(name in request.url for request in visit.requests)


@pytest.fixture
def without_python(visit):
    """The calculator at some address, while Python's download stalls."""

    def opened(query="", **options):
        page = visit("chapters/install", **options)
        page.context.route("**/stages.json", lambda route: None)
        page.goto(visit.host.base + PAGE + query)
        expect(page.locator(".mt-live")).to_have_attribute("data-state", "busy")
        return page

    return opened


@both_screens
@pytest.mark.parametrize("name", ["index", "chapters/primer", "chapters/which_policy"])
def test_the_top_of_a_page_links_to_it_and_reading_downloads_no_python(visit, name, screen):
    link = (
        visit(name, **screen).locator(".bd-header-article").get_by_role("link", name="Calculator")
    )
    expect(link).to_be_in_viewport(ratio=1)
    assert asked(visit, "/python/") == asked(visit, "session.js") == 0


def test_each_chapter_links_to_its_own_situation(site):
    for name in catalogue.CHAPTERS:
        page = BeautifulSoup((site / f"chapters/{name}.html").read_text("utf-8"), "html.parser")
        assert page.select_one(".btn-calculator")["href"] == f"calculator.html?situation={name}"


@both_screens
def test_each_situation_has_its_answer_and_figure_before_python_comes(without_python, screen):
    page = without_python(**screen)
    for name in situations.names():
        choose(page, name)
        assert_native(page, name)
        expect(page.locator(".mt-results img")).to_have_js_property("naturalWidth", 1020)
        expect(page.locator(".mt-command")).to_have_text(ask(name).again.pre.text)
        assert_accessible(page)
    form, output = (page.locator(x).bounding_box() for x in (".mt-live", ".mt-output"))
    assert (form["x"] + form["width"] < output["x"]) == (screen is LAPTOP)


def test_a_built_in_answer_does_not_pass_for_that_of_a_link(without_python):
    notice = without_python("?situation=tradeoff_life&shape=3", **PHONE).locator(".mt-stored")
    expect(notice).to_be_in_viewport()
    expect(notice.page.get_by_role("progressbar")).to_be_in_viewport()
    press(notice.page, "Reset")
    expect(notice).to_be_hidden()


def test_one_python_starts_unasked_and_serves_every_situation(release, visit):
    page = visit(PAGE, **LAPTOP)
    settle(page)
    enter(page, "failure_cost", "2,400")
    for name in situations.names()[1:]:
        settle(page)
        choose(page, name)
        expect(page.locator("[data-built-in]")).to_have_count(0)
        assert_native(page, name)
    choose(page, "your_data")
    assert_native(page, "your_data", failure_cost="2400")
    assert page.url.endswith("?situation=your_data&failure_cost=2%2C400")
    assert (len(page.workers), asked(visit, ".wasm"), asked(visit, "Nanum")) == (1, 1, 0)


def test_a_link_from_a_chapter_runs_by_itself_and_korean_brings_its_font(release, visit):
    page = visit(
        "chapters/tradeoff_life", permissions=["clipboard-read", "clipboard-write"], **PHONE
    )
    page.fill("#mt-scale", "25,000")
    press(page, "Copy link")
    expect(page.locator(".mt-copied")).to_have_text("The link is copied.")
    page.goto(page.evaluate("navigator.clipboard.readText()"))
    settle(page)
    assert_native(page, "tradeoff_life", scale="25000")
    expect(page.locator(".mt-decision").first).to_be_in_viewport()
    pictures = []
    for unit in "", "시간", "일":
        assert asked(visit, "Nanum") == (unit == "일")
        enter(page, "time_unit", unit)
        settle(page)
        file = downloaded(page, page.get_by_text("Download PNG").first)
        pictures.append(Image.open(io.BytesIO(file.read_bytes())).tobytes())
    # With no font, both units would be left out.
    assert (len(set(pictures)), asked(visit, "Nanum")) == (3, 1)


@both_screens
def test_from_pasted_cells_to_a_plan_by_buttons(release, visit, screen, monkeypatch):
    page, file = visit(PAGE, **screen), SAMPLES / "part_types.csv"
    page.get_by_label("Cells from a spreadsheet").evaluate(
        PASTE, file.read_text("utf-8").replace(",", "\t")
    )
    enter(page, "preventive_cost", "1,5")
    expect(page.get_by_role("progressbar")).to_be_in_viewport()
    settle(page)
    read = page.locator(".mt-preview tbody tr").first
    expect(read.locator("td")).to_have_text(["not used", "not used", "age", "status"])
    caution, headline = page.locator(".mt-decided > p").all()[:2]
    expect(caution).to_contain_text("one plan for them all may suit none")
    expect(caution).to_be_in_viewport(ratio=1)
    colour = "x => getComputedStyle(x).color"
    assert caution.evaluate(colour) != headline.evaluate(colour)
    assert_accessible(page)
    press(page, "Plan each component")
    settle(page)
    expect(page.locator(".mt-decision").first).to_contain_text("3 groups")
    expect(page.locator(".mt-decision").first).to_be_in_viewport()
    expect(read.locator("td").nth(1)).to_have_text("group")
    expect(page.locator(".mt-command")).to_contain_text("pasted.txt --preventive-cost 1.5")
    assert "component" not in page.url
    table = page.locator(".mt-results .mt-scroll").first
    table.evaluate(
        "box => (box.scrollLeft = 999, box.scrollIntoView({behavior: 'instant', block: 'center'}))"
    )
    expect(table.get_by_text("battery")).to_be_in_viewport(ratio=0.9)
    expect(table.locator("thead th").last).to_be_in_viewport(ratio=0.9)

    # What held for the sample does not hold for the reader's file.
    choose(page, "replacements")
    monkeypatch.chdir(CASES)
    page.set_input_files("#mt-records", "replacement_dates.csv")
    expect(page.locator("#mt-as_of")).to_have_value("")
    for label in "Plan each part", "Count every row as a failure":
        press(page, label)
        settle(page, "refused")
    enter(page, "failure_cost", "1.000")
    settle(page, "refused")
    expect(page.get_by_role("button", name="I mean 1000")).to_be_in_viewport()
    assert_accessible(page)
    press(page, "I mean 1000")
    enter(page, "as_of", "2025-05-15")
    settle(page)
    told = {"as_of": "2025-05-15", "all_failed": "true", "by": "part"}
    assert_native(
        page, "replacements", records="replacement_dates.csv", failure_cost="1000", **told
    )
    expect(page.locator(".mt-decision").first).to_contain_text("2 groups")
    press(page, "Remove")
    settle(page)
    assert_native(page, "replacements", failure_cost="1000")
