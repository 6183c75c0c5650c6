"""The papers' pages, before any Python runs in them."""

import json
import re
from urllib.parse import parse_qsl, urldefrag, urlencode, urljoin, urlparse

import nbformat
import pytest
from playwright.sync_api import expect

import mtlib as mt
from mtlib import catalogue
from mtlib.book.judging import judge
from mtlib.running.links import relinked
from tests.book.test_judging import TYPED
from tests.site.hosting import LAPTOP, PHONE, PREFIX, TYPESET
from tests.site.live import assert_accessible, enter
from tests.support import ROOT

every_paper = pytest.mark.parametrize("name", catalogue.PAPERS)


@every_paper
@pytest.mark.parametrize("screen", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_the_first_screen_has_the_question_its_picture_and_the_answer(visit, name, screen):
    page = visit(f"chapters/{name}", **screen)
    for part in "article h1", "article img", "article p:has(> strong:text-is('The answer.'))":
        expect(page.locator(part).first).to_be_in_viewport(ratio=0.99, timeout=5000)
    assert page.locator("#explorer").bounding_box()["y"] < 1.5 * screen["viewport"]["height"]


def test_printing_unfolds_the_proofs_and_leaves_the_solutions(visit):
    page = visit("chapters/tradeoff_life")
    page.evaluate("""addEventListener("beforeprint", () => {
        window.printed = [...document.querySelectorAll("details[open]")].map((x) => x.className);
    })""")
    page.pdf(page_ranges="1")
    printed = page.evaluate("printed")
    assert printed.count("mt-proof") == page.locator(".mt-proof").count() > 0
    assert "mt-solution" not in printed
    expect(page.locator(".mt-proof[open]")).to_have_count(0)


@pytest.mark.parametrize("name", [*catalogue.CHAPTERS, "primer_records"])
def test_answer_boxes_mark_as_python_does(visit, name):
    page = visit(f"chapters/{name}", **PHONE)
    source = (ROOT / f"chapters/{name}.ipynb").read_text("utf-8")
    questions = [x for x in catalogue.exercises(name) if x.name in source]
    assert len(questions) >= (len(catalogue.exercises(name)) if name in catalogue.PAPERS else 3)
    expect(page.locator(".mt-answer")).to_have_count(len(questions))
    before = len(visit.requests)
    for question in questions:
        known = [question.answer, *(mistake.value for mistake in question.mistakes)]
        steps = [1 + question.tolerance * step for step in (0, 0.99, 1.02, -0.99, -1.02)]
        tries = [repr(float(x * step)) for x in known for step in steps]
        tries += [
            f"{x / shift:,.{digits}g}{unit}"
            for x in known
            for digits in (1, 2, 3)
            for shift, unit in ((1, ""), (1, f" {question.unit}"), (100, ""), (0.01, "%"))
        ]
        tries += [text for texts in TYPED.get(question.name, {}).values() for text in texts]
        said = page.locator(f".mt-answer[data-name={question.name}]").evaluate(
            """(form, tries) => tries.map((text) => {
                form.querySelector("input").value = text;
                form.requestSubmit();
                return form.querySelector(".mt-status").textContent;
            })""",
            tries,
        )
        for given, text in zip(tries, said, strict=True):
            wanted = judge(question, given)
            assert re.findall(r"\w+", text) == re.findall(r"\w+", wanted), (question.name, given)
    assert not [x for x in visit.requests[before:] if "/python/" in x.url or "/live/" in x.url]


@every_paper
def test_sliders_show_what_mtlib_computes(visit, name):
    page, explorer = visit(f"chapters/{name}"), catalogue.paper(name).explorer()
    setting = {slider.name: slider.paper for slider in explorer.sliders}
    reading, at_first = page.locator(".mt-reading"), explorer.curve(**setting).reading
    expect(reading).to_have_text(at_first)
    for slider in explorer.sliders:
        drawn = page.locator(".mt-chart").inner_html()
        page.locator(f"input[name={slider.name}]").press(
            "End" if slider.paper != slider.values[-1] else "Home"
        )
        setting[slider.name] = slider.values[-1 if slider.paper != slider.values[-1] else 0]
        expect(reading).to_have_text(explorer.curve(**setting).reading)
        assert page.locator(".mt-chart").inner_html() != drawn
    page.get_by_text("Back to the paper's case").click()
    expect(reading).to_have_text(at_first)
    expect(page.locator(".mt-still")).to_be_hidden()
    page.emulate_media(media="print")
    expect(page.locator(".mt-still img")).to_be_visible()
    expect(page.locator(".mt-sliders")).to_be_hidden()


def test_a_slider_shows_the_librarys_own_optimum(visit):
    page = visit("chapters/changing_environment", **PHONE)
    page.locator("input[name=wear_slope]").press("ArrowRight")
    best = mt.AgeReplacement(mt.ChanceThenWearOut(0.3, 1, 2), 10_000, 50_000).optimum()
    expect(page.locator(".mt-reading")).to_contain_text(f"{best.replace_at:.3f} years")
    assert 300 < page.locator(".mt-chart svg").bounding_box()["width"] < 400


def test_an_answer_box_reads_numbers_as_the_book_writes_them(visit):
    page = visit("chapters/changing_environment", **PHONE)
    cost = next(x for x in catalogue.paper("changing_environment").exercises() if x.answer > 1e4)
    box = page.locator(f".mt-answer[data-name={cost.name}]")
    for text, verdict in [
        (f" {cost.answer:,.0f} ", "Right."),
        *((bad, "Give one number") for bad in ("", "0x10", "1+1")),
        ("12 hours", "Give the answer in won per year."),
        ("−∞", "Wrong."),
    ]:
        box.get_by_label("Your answer").fill(text)
        expect(box.get_by_role("status")).to_be_empty()
        box.get_by_role("button", name="Check").click()
        expect(box.get_by_role("status")).to_contain_text(verdict)
    assert_accessible(page)


def test_in_the_dark_tables_are_readable_solutions_unfold_and_the_notebook_downloads(visit, site):
    page = visit("chapters/tradeoff_life", color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    text = page.locator("#try-it > p").first.evaluate("x => getComputedStyle(x).color")
    expect(page.locator("#table-2 td").first).to_have_css("color", text)

    expect(page.get_by_text("Right.", exact=True).first).to_be_hidden()
    page.locator(".tag_solution summary").first.click()
    expect(page.get_by_text("Right.", exact=True).first).to_be_visible()

    with page.expect_download() as download:
        page.locator(".btn-download-source-button").dispatch_event("click")
    assert download.value.suggested_filename == "tradeoff_life.ipynb"
    stored = nbformat.read(catalogue.notebook_path("tradeoff_life"), 4)
    assert nbformat.read(download.value.path(), 4) == relinked(stored, urljoin(page.url, "."))
    links = re.findall(r"\]\((http://127[^)]*)\)", download.value.path().read_text("utf-8"))
    assert links
    assert all(page.request.get(link).ok for link in links)
    plain = nbformat.read(site / "_sources" / "chapters" / "tradeoff_life.ipynb", 4)
    assert plain == relinked(stored, None) != stored


def test_a_failed_download_says_why_and_leaves_the_page_for_another_try(visit, site):
    page = visit("chapters/tradeoff_life")
    stages = json.loads((site / "python" / "stages.json").read_text())
    only = {"core": stages["core"][:1], "numbers": []}
    page.route("**/stages.json", lambda route: route.fulfill(json=stages | only))
    faults = {
        "connection failed": lambda route: route.abort(),
        "503": lambda route: route.fulfill(status=503),
        "not the file": lambda route: route.fulfill(body="other"),
    }
    for shape, (cause, fault) in enumerate(faults.items(), start=3):
        page.route("**/pyodide.mjs", fault)
        enter(page, "shape", str(shape))
        expect(page.locator(".mt-output > .mt-failure")).to_contain_text(cause)
        expect(page.locator(".mt-output > .mt-failure")).to_contain_text("pyodide.mjs")
        expect(page.locator(".mt-output > * > progress")).to_be_hidden()
        expect(page.locator("#your-answer")).to_be_visible()
        expect(page.get_by_text("not those of your values")).to_be_visible()
    visit.problems[:] = [x for x in visit.problems if not re.search("to load|pyodide.mjs", str(x))]


def test_the_phone_menu_opens_and_wide_tables_scroll(visit):
    page = visit("chapters/tradeoff_life", **PHONE)
    assert (
        page.locator("#table-1 .mt-scroll").evaluate("box => (box.scrollLeft = 50, box.scrollLeft)")
        == 50
    )
    page.locator("button.primary-toggle:visible").click()
    page.locator("a:visible", has_text="Scorecard").first.click()
    expect(page.locator("article h1")).to_contain_text("Scorecard")


def test_one_click_from_the_scorecard_reaches_an_erratum(visit):
    page = visit("chapters/scorecard", **PHONE)
    assert page.locator("a[href*='#figure-']:visible").count() == 25
    assert page.locator("a[href*='#table-']:visible").count() == 12
    with page.expect_navigation():
        page.locator("a[href$='#finding-divergent-mean']").click()
    assert urldefrag(page.url).url == f"{visit.host.base}chapters/condition_based_audit.html"
    page.evaluate(TYPESET)
    expect(page.locator("h3", has_text="infinite").first).to_be_in_viewport()


def test_an_old_link_to_a_finding_lands_on_its_row_which_leads_to_the_audit(visit):
    page = visit("chapters/condition_based.html#finding-divergent-mean")
    link = page.locator("tr:target a")
    expect(link).to_be_in_viewport()
    link.click()
    expect(page).to_have_url(re.compile(r"condition_based_audit\.html#finding-divergent-mean$"))


def test_a_link_fills_the_form_with_text_and_loads_no_python(visit, site):
    values = {
        "periods": "12",
        "weighted": "false",
        "time_unit": '"><img src=x>',
        "overhaul_rule": "<b>",
    }
    page = visit(f"chapters/overhaul_schedule.html?{urlencode(values)}&components=/etc/hosts")
    for name in "periods", "time_unit", "overhaul_rule":
        expect(page.locator(f"#mt-{name}")).to_have_value(values[name])
    expect(page.locator("#mt-weighted")).not_to_be_checked()
    expect(page.locator(".mt-changed")).to_have_count(len(values))
    expect(page.locator(".mt-live :is(img, b)")).to_have_count(0)
    page.get_by_role("button", name="Reset").click()
    page.fill("#mt-target", "0.75")
    page.set_input_files("#mt-components", ROOT / "README.md")
    page.get_by_role("button", name="Copy link").click()
    expect(page.locator(".mt-copied")).to_contain_text("nothing of your file")
    assert dict(parse_qsl(urlparse(page.url).query)) == {
        "components": "/etc/hosts",
        "target": "0.75",
    }
    files = {site / urlparse(x.url).path.removeprefix(PREFIX) for x in visit.requests}
    ours = {x for x in files if {"live", "python", "lite"} & set(x.parts[-3:])}
    assert {x.name for x in ours} == {"live.css", "form.js", "answers.js"}
    assert sum(x.stat().st_size for x in ours) < 15_000
