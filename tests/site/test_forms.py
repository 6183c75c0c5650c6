"""Forms that run Python in Chromium, against native results."""

import io
import re
import zipfile
from urllib.parse import urlencode

import pandas as pd
import pytest
import yaml
from PIL import Image
from playwright.sync_api import expect

from mtlib import catalogue
from mtlib.book.exhibits import Plot, Table, caption_html
from mtlib.browser.situations import situation
from mtlib.site import forms
from tests.site.hosting import PATIENCE, PHONE
from tests.site.live import (
    FAR,
    assert_accessible,
    assert_native,
    downloaded,
    enter,
    fill,
    settle,
    shown,
    texts,
    words,
)

NAME = "changing_environment"
KONG = catalogue.paper(NAME)
# The field in which a paper's form takes a file to fit.
FILE_FIELDS = {
    NAME: "records",
    "condition_based": "readings",
    "overhaul_schedule": "log",
    "environment_maintenance": "records",
}


@pytest.fixture
def page(release, visit):
    return visit(f"chapters/{NAME}.html?wear_slope=2.5&failure_cost=9e4&money_unit=%24", **PHONE)


def run(page, **given):
    for name, text in (texts(FAR[NAME]) | given).items():
        fill(page, name, text)
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.locator(".mt-live[data-state]")).to_be_attached(timeout=PATIENCE)


def assert_answer(page, **values):
    wanted = KONG.answer(KONG.case(**FAR[NAME] | values)).sentences
    assert page.locator(".mt-results .mt-decision").all_text_contents() == list(wanted)
    assert_native(page, NAME, **texts(FAR[NAME] | values))


def test_the_answer_comes_before_the_plotting_libraries(page, visit):
    held, since = [], len(visit.host.files)
    page.context.route("**/matplotlib-*.whl", lambda route: held.append(route))
    run(page)
    expect(page.locator(".mt-output > * > .mt-status")).to_contain_text(
        "Downloading the plotting", timeout=PATIENCE
    )
    assert 0 < page.locator(".mt-output > * > progress").evaluate("bar => bar.position") < 1
    assert_answer(page)
    enter(page, "wear_slope", "-1")
    settle(page, "refused")
    held.pop().continue_()
    page.context.unroute("**/matplotlib-*.whl")
    enter(page, "wear_slope", "2.5")
    settle(page)
    said = int(re.search(r"(\d+) MB", page.locator(".mt-download-note").inner_text())[1])
    assert visit.host.megabytes(since) == pytest.approx(said, abs=0.6)


def test_the_figures_tables_and_downloads_are_the_native_ones(page, tmp_path):
    run(page)
    settle(page)
    assert_answer(page)
    expect(page.locator("#your-answer")).to_be_hidden()
    exhibits = list(KONG.yours(KONG.case(**FAR[NAME])))
    plots, tables = ([x for x in exhibits if isinstance(x, kind)] for kind in (Plot, Table))
    results = page.locator(".mt-results")
    assert [x.get_attribute("alt") for x in results.locator("img").all()] == [x.alt for x in plots]
    assert list(map(shown, results.locator(".mt-table").all())) == [words(x.html()) for x in tables]
    picture = Image.open(downloaded(page, results.get_by_text("Download PNG").first))
    assert picture.size == Image.open(io.BytesIO(plots[0].render())).size
    tables[0].save(tmp_path)
    pd.testing.assert_frame_equal(
        pd.read_csv(downloaded(page, results.get_by_text("Download CSV").first)),
        pd.read_csv(tmp_path / f"{tables[0].name}.csv"),
        rtol=1e-8,
    )
    page.get_by_role("button", name="Redraw the numbered").click()
    settle(page)
    redrawn = [words(make(KONG.case(**FAR[NAME])).html()) for make in KONG.tables]
    assert list(map(shown, page.locator(".mt-numbered .mt-table").all())) == redrawn
    assert_accessible(page)
    archive = zipfile.ZipFile(downloaded(page, page.get_by_role("button", name="as a zip")))
    assert archive.read(f"{plots[0].name}.pdf").startswith(b"%PDF")
    assert {"your_table_4.csv", "your_table_4.tex", "answer.txt"} < set(archive.namelist())
    assert KONG.case(**yaml.safe_load(archive.read("parameters.yaml"))) == KONG.case(**FAR[NAME])


def test_errors_stand_beside_their_fields_and_text_stays_text(page):
    label = "<img src=x> $a$"
    run(page)
    settle(page)
    run(page, severity="__import__('os')", wear_power="0", time_unit=label)
    settle(page, "refused")
    expect(page.locator("[aria-invalid=true]")).to_have_count(2)
    expect(page.locator("#mt-severity")).to_have_accessible_description(re.compile("a number"))
    expect(page.locator("#mt-wear_power-error")).to_contain_text("greater than 0")
    expect(page.locator("[data-slot] > *")).to_have_count(0)
    assert_accessible(page)
    run(page, severity="2", wear_power="2")
    settle(page)
    assert_answer(page, severity=2, time_unit=label)
    expect(page.locator("[data-name=wear_onset] .mt-unit")).to_have_text(label)
    expect(page.locator("[aria-invalid=true], img[src=x]")).to_have_count(0)
    assert "severity=2" in page.url


def assert_native_results(page, chapter, values):
    settle(page)
    assert_native(page, chapter.name, **texts(values))
    exhibits = chapter.yours(chapter.case(**values))
    assert list(map(shown, page.locator(".mt-results :is(.mt-table, img + p)").all())) == [
        words(x.html() if isinstance(x, Table) else caption_html(x)) for x in exhibits
    ]


@pytest.mark.parametrize("name", catalogue.PAPERS)
def test_a_released_link_to_each_paper_gives_its_native_results(release, visit, name, monkeypatch):
    paper = catalogue.paper(name)
    page = visit(f"chapters/{name}.html?{urlencode(FAR[name])}#run-it-here")
    expect(page.locator(".mt-live")).to_be_in_viewport()
    page.get_by_role("button", name="Run", exact=True).click()
    assert_native_results(page, paper, FAR[name])
    expect(page.locator(".mt-results .mt-decided")).to_be_in_viewport()
    if field := FILE_FIELDS.get(name):
        page.get_by_role("button", name="Reset").click()
        assert_native_results(page, paper, {})
        sample = forms.sample(situation(name))
        monkeypatch.chdir(sample.parent)
        page.set_input_files(f"#mt-{field}", sample)
        assert_native_results(page, paper, {field: sample.name})
        expect(page.locator(f"[data-name={field}] .mt-preview table")).to_be_visible()


def test_stop_ends_python_and_leaves_no_stale_result(page):
    run(page)
    settle(page)
    run(page, severity="3")
    with page.workers[0].expect_event("close"):
        page.evaluate(
            """() => {
                const field = document.querySelector("#mt-severity");
                field.value = "4";
                field.dispatchEvent(new Event("change"));
                document.querySelector(".mt-stop").click();
            }"""
        )
    settle(page, "stopped")
    expect(page.locator("[data-slot] > *")).to_have_count(0)
    expect(page.locator(".mt-more")).to_be_hidden()
