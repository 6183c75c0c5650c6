"""The built site, in headless Chromium."""

import json
import math
import re
import zipfile
from pathlib import Path
from urllib.parse import urldefrag, urljoin, urlparse
from urllib.request import url2pathname

import nbformat
import pytest

from mtlib import catalogue
from mtlib.site import imports
from mtlib.site.chromium import print_to_pdf
from mtlib.site.extension import repository_options
from tests.site.hosting import PHONE
from tests.site.markup import article, attributes
from tests.support import ROOT


def stored_outputs(name):
    notebook = nbformat.read(ROOT / f"{name}.ipynb", 4)
    return [x for cell in notebook.cells for x in cell.get("outputs", [])]


@pytest.mark.parametrize(
    "name", sorted(f"chapters/{x.stem}" for x in ROOT.glob("chapters/*.ipynb"))
)
def test_each_picture_has_its_written_description(site, name):
    page = article(site / f"{name}.html")
    written = [x.metadata["image/png"]["alt"] for x in stored_outputs(name) if x.get("metadata")]
    assert [image["alt"] for image in page.select("article img")] == written


@pytest.mark.parametrize("name", catalogue.PAPERS)
def test_each_numbered_exhibit_links_to_its_source(site, name):
    page = article(site / f"chapters/{name}.html")
    links = {urldefrag(x["href"]).fragment: x["href"] for x in page.select("a.mt-source")}
    assert links.keys() >= {make.__name__ for make in catalogue.paper(name).exhibits}
    for function, link in links.items():
        source = (site / "chapters" / urldefrag(link).url).read_text("utf-8")
        lines = source.partition(f'id="{function}"></span>')[2].splitlines()
        assert f">{function}<" in "".join(lines[:2])


@pytest.mark.parametrize("name", catalogue.PAPERS)
def test_an_explorer_marks_the_papers_case_and_keeps_its_optima_in_view(site, name):
    explorer = catalogue.paper(name).explorer()
    assert all(slider.paper in slider.values for slider in explorer.sliders)
    shipped = article(site / f"chapters/{name}.html").select_one(".mt-explorer script")
    curves = json.loads(shipped.string)["curves"]
    assert len(curves) == math.prod(len(slider.values) for slider in explorer.sliders)
    finite = [curve["optimum"] for curve in curves if curve["optimum"][0] is not None]
    in_view = [
        x <= explorer.x_limits[1] and explorer.y_limits[0] <= y <= explorer.y_limits[1]
        for x, y in finite
    ]
    assert sum(in_view) > 0.85 * len(in_view)


def test_each_notebook_offers_jupyterlite_or_says_what_it_lacks(site):
    for notebook in ROOT.glob("chapters/*.ipynb"):
        page = article(site / f"chapters/{notebook.stem}.html")
        lacks, launch = imports.lacking(notebook), page.select_one(".mt-launch")
        assert all(name in launch.text for name in lacks)
        assert ("cannot run in the browser" in launch.text) == bool(lacks)
        assert bool(launch.select(f"a[href$='?path={notebook.name}']")) != bool(lacks)
        assert (site / "lite" / "files" / notebook.name).exists() != bool(lacks)
        assert bool(page.select(".mt-live")) == (notebook.stem in catalogue.CHAPTERS and not lacks)


def test_the_site_holds_no_assignments_solution(site):
    (wheel,) = site.glob("python/mtlib-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        sources = [archive.read(name).decode(errors="ignore") for name in archive.namelist()]
    sources += [path.read_text("utf-8") for path in site.glob("source/*.html")]
    assert [x for x in sources if "check_readable" in x]  # A student's notebook needs that.
    for name in catalogue.WITH_ASSIGNMENTS:
        solutions = ROOT / "mtlib" / "coursework" / "assignments" / f"{name}.py"
        title = re.search(r'title="(.*)"', solutions.read_text("utf-8"))[1]
        assert not [x[:80] for x in sources if title in x]


def test_no_link_is_broken(site):
    pages = [path for path in site.glob("**/*.html") if "_static" not in path.parts]
    anchors = {path.as_uri(): attributes(path, "id") for path in pages}
    links = [(path, link) for path in pages for link in attributes(path, "href", "a")]
    assert len(links) > 20 * len(catalogue.PAPERS)
    for path, link in links:
        target, fragment = urldefrag(urljoin(path.as_uri(), link))
        if target.startswith("file:"):
            assert Path(url2pathname(urlparse(target).path)).exists(), (path, link)
            assert not fragment or fragment in anchors[target], (path, link)


def test_jupyterlite_says_nothing_of_installing_mtlib(site):
    notebooks = list(site.glob("lite/files/*.ipynb"))
    assert {f"{name}_audit" for name in catalogue.PAPERS} <= {path.stem for path in notebooks}
    for path in notebooks:
        text = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
        assert not re.search(r"pip install|install\.md", text), path.name


def test_the_front_page_keeps_its_links_on_a_phone(visit):
    page = visit("index", **PHONE)
    table = page.locator("#which-policy-suits-you table")
    boxes = [part.bounding_box() for part in table.locator("a, code").all()]
    assert len(boxes) == 2 * table.locator("tbody tr").count() > 0
    assert all(box["x"] + box["width"] <= 400 for box in boxes)


def test_a_rerun_report_opens_offline(visit, site, command):
    words = "condition_based", "-p", "failure_shape", 1.6, "--out", site.parent / "rerun"
    assert command("run", *words)[0] == 0
    (site.parent / "rerun" / "condition_based.html").rename(site / "_static" / "report.html")
    page = visit("_static/report.html")
    assert page.locator("mjx-container").count() > 50
    assert "$" not in "".join(page.locator("p").all_inner_texts())
    assert page.locator("#Your-parameters").count() == 1


def test_a_page_prints_to_pdf(chromium, site, tmp_path):
    print_to_pdf(chromium, site / "index.html", tmp_path / "page.pdf")
    assert (tmp_path / "page.pdf").read_bytes().startswith(b"%PDF")


def test_one_setting_turns_the_launch_buttons_on():
    assert not any(repository_options("").values())
    assert all(repository_options("https://github.com/owner/name").values())
    with pytest.raises(ValueError, match=r"repository\.url"):
        repository_options("owner/name")
