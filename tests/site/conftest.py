"""The site, built once for all of its tests, and a browser to open it."""

import os
import shutil
from contextlib import ExitStack

import pytest
import yaml
from playwright.sync_api import sync_playwright

from mtlib.site import runtime
from mtlib.site.build import build
from mtlib.site.chromium import find_chromium
from tests.site.hosting import Reader, Visitor, hosted, launch
from tests.support import ROOT, SKIP_NOTHING

cannot_run = pytest.fail if SKIP_NOTHING else pytest.skip
# A page is left too soon to repay the optimising of its scripts, or the search for its garbage.
SHORT_VISITS = (
    "--js-flags=--max-optimized-bytecode-size=0"
    " --min-semi-space-size=128 --initial-old-space-size=1024"
)


@pytest.fixture(scope="session")
def chromium():
    try:
        return find_chromium()
    except FileNotFoundError as error:
        cannot_run(f"browser tests cannot run: {error}")


@pytest.fixture(scope="session")
def release():
    return runtime.local_release() or cannot_run(
        f"tests of Python in the browser need {runtime.SETTING} to name a Pyodide release"
    )


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    if built := os.environ.get("MTLIB_BUILT_SITE"):
        return shutil.copytree(built, folder / "html")  # Some tests write into it.
    # nbval holds the stored outputs to fresh ones, so the chapters need not run a second time.
    config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    (folder / "_config.yml").write_text(yaml.safe_dump(config), "utf-8")
    return build(ROOT, folder, config=folder / "_config.yml")


@pytest.fixture(scope="session")
def browser(chromium):
    with sync_playwright() as playwright:
        yield launch(playwright, SHORT_VISITS)


def _visits(site, browser, kind=Visitor):
    with ExitStack() as stack:
        visitor = kind(browser, stack.enter_context(hosted(site)))
        stack.callback(visitor.close)
        yield visitor
    assert visitor.problems == []


@pytest.fixture(scope="session")
def reader(site, browser):
    yield from _visits(site, browser, Reader)


@pytest.fixture
def read(reader):
    """As `visit`, for a test that needs no profile of its own."""
    yield reader
    problems, reader.problems[:] = list(reader.problems), []
    assert problems == []


@pytest.fixture
def visit(site, browser):
    """Open a page. Any error, failed request or outside request then fails the test."""
    yield from _visits(site, browser)


@pytest.fixture(scope="module")
def stay(release, site, browser):
    """The same for a whole file of tests, since Python takes long to start in a page."""
    yield from _visits(site, browser)
