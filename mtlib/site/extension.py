"""The book's Sphinx extension: styles, explorers, live parts, search, and links within one page."""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from mtlib.site import calculator, downloads, icons, live, outputs, search, source_pages


def repository_options(url: str) -> dict[str, Any]:
    """The theme's options for a repository at `url`: with none, every button stays off."""
    if url and not re.fullmatch(r"https://github\.com/[\w.-]+/[\w.-]+", url):
        raise ValueError(
            f"repository.url must be https://github.com/OWNER/NAME or empty; got {url!r}"
        )
    launch = {"binderhub_url": "https://mybinder.org", "notebook_interface": "jupyterlab"}
    return {"launch_buttons": launch if url else {}, "use_repository_button": bool(url)}


def _configure(app: Sphinx, config: Any) -> None:
    options = config.html_theme_options
    options.update(repository_options(options["repository_url"]))
    config.html_static_path.append(str(Path(__file__).with_name("static")))


def _add_explorer_scripts(app: Sphinx, page: str, template: str, context: Any, tree: Any) -> None:
    if 'class="mt-explorer"' in context.get("body", ""):
        app.add_js_file("vega.js", loading_method="defer")
        app.add_js_file("explorer.js", loading_method="defer")


def _drop_thebe(app: Sphinx, page: str, template: str, context: Any, tree: Any) -> None:
    """The book has no live kernels, and this script's settings load twice and raise an error."""
    scripts = context.get("script_files", [])
    scripts[:] = [x for x in scripts if "thebe" not in f"{x.filename}{x.attributes}".lower()]


def _prefix_anchors(app: Sphinx, tree: Any) -> None:
    """On the single page that is printed, five chapters each have a `figure-1`."""
    if app.builder.name != "singlehtml":
        return
    here = Path(app.env.docname).name
    for node in list(tree.findall(nodes.raw)):
        text = re.sub(r' id="', f' id="{here}-', node.astext())
        text = re.sub(
            r'href="(?:(\w+)\.(?:html|ipynb))?#', lambda m: f'href="#{m[1] or here}-', text
        )
        node.replace_self(nodes.raw("", text, format=node["format"]))


def _write_vega(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.name == "html":
        import vl_convert

        # In a function, or its short top-level names would collide with the theme's.
        bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]
        script = f"(function () {{\n{bundle}\n}})();\n"
        (Path(app.outdir) / "_static" / "vega.js").write_text(script, encoding="utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the hooks."""
    app.add_css_file("mtlib.css")
    app.add_js_file("print.js", loading_method="defer")
    app.connect("config-inited", _configure)
    app.connect("doctree-read", _prefix_anchors)
    app.connect("doctree-resolved", outputs.dress)
    app.connect("html-collect-pages", source_pages.pages)
    app.connect("html-page-context", downloads.add_script)
    app.connect("build-finished", downloads.write_notebooks)
    app.connect("html-page-context", _add_explorer_scripts)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _write_vega)
    app.connect("build-finished", icons.trim)
    app.connect("doctree-resolved", live.add_parts)
    app.connect("html-page-context", live.add_files)
    app.connect("html-page-context", calculator.add_button, priority=600)
    app.connect("build-finished", live.write_python)
    app.connect("doctree-resolved", search.name_terms)
    app.connect("html-page-context", search.add_scripts)
    app.connect("build-finished", search.write_index)
    return {"parallel_read_safe": True}
