"""What each page must do. The papers' pages do more, in a file of their own."""

import pytest

from mtlib import catalogue
from tests.site.accessibility import serious_violations
from tests.site.hosting import PHONE
from tests.site.legibility import assert_fits_a_phone_and_has_its_mathematics
from tests.support import ROOT, SKIP_NOTHING

PAGES = [
    "index",
    "search",
    "source/mtlib.papers.tradeoff_life.case",
    *(
        f"chapters/{x.stem}"
        for x in sorted(ROOT.glob("chapters/*"))
        if x.suffix in (".md", ".ipynb")
    ),
]
PAPERS = {f"chapters/{name}" for name in catalogue.PAPERS}


@pytest.mark.parametrize("name", [x for x in PAGES if x not in PAPERS])
def test_a_page_fits_a_phone_and_has_its_mathematics(read, site, name):
    assert_fits_a_phone_and_has_its_mathematics(read(name, **PHONE), site / f"{name}.html")


@pytest.mark.skipif(not SKIP_NOTHING, reason="axe-core is slow; set MTLIB_SKIP_NOTHING=1 to run it")
@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_accessible(read, name):
    page = read(name, **PHONE)
    for theme in "light", "dark":
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        assert serious_violations(page, theme) == []
