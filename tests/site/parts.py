"""Setting aside a page's prose and formulas, for a test that looks only at its live parts.

Each change of size or theme lays out the whole page, and axe-core and Playwright each walk it.
"""

LIVE = ".mt-launch, .mt-live, .mt-results, .mt-more, .mt-numbered, .mt-stored, .mt-answer"

_SET_ASIDE = """(parts) => {
    const before = (window.setAside ??= []).length;
    const others = [...document.querySelectorAll("article section > *")]
        .filter((x) => !x.closest(parts) && !x.querySelector(parts));
    for (const x of others) {
        const mark = new Comment();
        x.replaceWith(mark);
        setAside.push([x, mark]);
    }
    return before;
}"""
_PUT_BACK = """(since) => {
    for (const [x, mark] of window.setAside?.splice(since) ?? []) mark.replaceWith(x);
}"""


def keep_only(page, parts):
    """Returns what `put_back` needs to undo this and no more."""
    return page.evaluate(_SET_ASIDE, parts)


def put_back(page, since=0):
    page.evaluate(_PUT_BACK, since)
