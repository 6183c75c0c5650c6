"""What every page must do on a phone."""

# One question, since each of Playwright's own walks the whole page.
_SEEN = """() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    return {
        width: document.documentElement.scrollWidth,
        formulas: all(".math").length,
        typeset: all(".math mjx-container").length,
        errors: all("mjx-merror").length,
        icons: all("svg.svg-inline--fa > path").length,
        lostIcons: all("i[class*=fa-], svg.svg-inline--fa:not(:has(> path))").length,
        text: all("article p").map((x) => x.innerText).join(""),
        overflowing: all(".cell_output pre")
            .filter((x) => x.scrollWidth > x.clientWidth + 1)
            .map((x) => x.innerText),
    };
}"""


def assert_fits_a_phone_and_has_its_mathematics(page, file, least_formulas=0):
    assert file.stat().st_size < 1_000_000
    seen = page.evaluate(_SEEN)
    assert seen["width"] <= 400, seen["width"]
    assert seen["typeset"] == seen["formulas"] >= least_formulas
    assert seen["errors"] == 0
    assert seen["icons"] > seen["lostIcons"] == 0
    assert "$" not in seen["text"].replace("$…$", "")
    assert seen["overflowing"] == [], seen["overflowing"]
