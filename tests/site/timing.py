"""The benchmarks `forms` and `jupyterlite`, on loopback in headless Chromium."""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlencode

import nbformat
from playwright.sync_api import sync_playwright

from mtlib import catalogue
from mtlib.browser import situations
from mtlib.browser.situations import RECORDS, situation
from mtlib.site import lite, runtime
from mtlib.site.build import build
from tests.benchmarks.measuring import header, row, verdict
from tests.site.hosting import PATIENCE, hosted, launch
from tests.site.live import printed, run_and_download, settle, wait_for_kernel
from tests.support import ROOT

BUILD_TARGET, COLD_TARGET, ANSWER_TARGET, FIGURE_TARGET = 180, 12, 0.3, 1.5
MODEL_TARGET, READING_MS = 1, 3000
# From the page's opening, or from an action, until Python has put its answer and figure there.
SECONDS_TO_ANSWER_AND_FIGURE = """([situation, name, value]) => new Promise((resolve) => {
    const start = situation || name ? performance.now() : 0;
    if (situation) document.querySelector(`.mt-situations [value=${situation}]`).click();
    const seconds = {};
    new MutationObserver((changes) => {
        for (const { target, addedNodes } of changes) {
            const taken = (performance.now() - start) / 1000;
            if (addedNodes.length) seconds[target.dataset.slot] ??= taken;
        }
        if (seconds.lead) resolve([seconds.said, seconds.lead]);
    }).observe(document.querySelector(".mt-results"), { childList: true, subtree: true });
    if (!name) return;
    document.querySelector(`#mt-${name}`).value = value;
    document.querySelector(".mt-live .mt-primary").click();
})"""


def _against(seconds, target):
    return f"{seconds:.2f} ({verdict(seconds <= target)})"


def _changes(name):
    """The first number in view, and four values near its own."""
    form = situation(name)
    fields = (form.parameters[x] for x in form.main)
    each = next(x for x in fields if x.base_kind is float and x.default)
    return [(None, each.name, f"{each.default * x:.6e}") for x in (0.95, 0.9, 0.8, 0.7)]


def forms(browser, host, site):
    page = browser.new_page()
    page.goto(f"{host.base}chapters/calculator.html", timeout=PATIENCE)
    shown = page.evaluate("performance.getEntriesByName('first-contentful-paint')[0].startTime")
    answer, figure = page.evaluate(SECONDS_TO_ANSWER_AND_FIGURE, [])
    header("built-in answer (s)", "Python's first answer", "its first figure")
    row(shown / 1000, _against(answer, COLD_TARGET), figure)
    settle(page)
    header("situation", "change of model (s)", "its figure", "change of a value", "its figure")
    for name in reversed(situations.names()):
        page.wait_for_timeout(READING_MS)
        times = []
        # The first situation has been run already, and would not be run again.
        for action in [(name, None, None)] * (name != RECORDS) + _changes(name):
            if name == RECORDS:
                page.check(f".mt-situations [value={name}]")
            times.append(page.evaluate(SECONDS_TO_ANSWER_AND_FIGURE, action))
            settle(page)
        answer, figure = map(statistics.median, zip(*times[-4:], strict=True))
        after = _against(answer, ANSWER_TARGET), _against(figure, FIGURE_TARGET)
        model = (_against(times[0][0], MODEL_TARGET), times[0][1]) if name != RECORDS else "––"
        row(name, *model, *after)


def jupyterlite(browser, host, site):
    header("notebook", "kernel ready (s)", "all cells run (s)", "cells that print otherwise")
    for path in sorted((site / lite.FOLDER / "files").glob("*.ipynb")):
        lab, start = browser.new_page(), time.perf_counter()
        lab.goto(f"{host.base}{lite.PAGE}?{urlencode({'path': path.name})}")
        wait_for_kernel(lab)
        ready = time.perf_counter()
        there = printed(nbformat.read(run_and_download(lab), 4))
        here = printed(nbformat.read(catalogue.pages_folder() / path.name, 4))
        differ = [pair for pair in zip(here, there, strict=True) if pair[0] != pair[1]]
        row(path.stem, ready - start, time.perf_counter() - ready, len(differ))
        for stored, got in differ:
            print(f"stored: {stored!r}\nbrowser: {got!r}", file=sys.stderr)
        lab.close()


def _site(scratch):
    if built := os.environ.get("MTLIB_BUILT_SITE"):
        return Path(built).absolute()
    start = time.perf_counter()
    site = build(ROOT, Path(scratch))
    print(f"\nThe book was built in {_against(time.perf_counter() - start, BUILD_TARGET)} s.\n")
    return site


if __name__ == "__main__":
    if runtime.local_release() is None:
        print(f"Not measured: set {runtime.SETTING} to a folder that holds Pyodide.")
        sys.exit()
    measure = {"forms": forms, "jupyterlite": jupyterlite}[sys.argv[1]]
    with (
        tempfile.TemporaryDirectory() as scratch,
        hosted(site := _site(scratch)) as host,
        sync_playwright() as playwright,
    ):
        measure(launch(playwright), host, site)
