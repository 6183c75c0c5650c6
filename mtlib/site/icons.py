"""The theme's script of icons, cut from some 2,000 to those that the site shows."""

import re
from pathlib import Path

from sphinx.application import Sphinx

_SCRIPT = "_static/scripts/fontawesome.js"
# name:[width,height,[other names],"code point",outline]
_ICON = re.compile(r'(?<=[{,])"?([\w-]+)"?:\[\d+,\d+,\[([^\]]*)\],"\w+","[^"]*"\](?:,|(?=\}))')
_CLASS = re.compile(r"fa-([\w-]+)")


def only(script: str, wanted: set[str]) -> str:
    """The script with no icon but those wanted, under any of their names."""

    def kept(icon: re.Match[str]) -> str:
        return icon[0] if wanted & {icon[1], *re.findall(r"[\w-]+", icon[2])} else ""

    return _ICON.sub(kept, script)


def trim(app: Sphinx, error: Exception | None) -> None:
    """Rewrite the built script, which every page loads."""
    if error is None and app.builder.name == "html":
        site = Path(app.outdir)
        script = site / _SCRIPT
        users = {*site.glob("*.html"), *site.glob("*/*.html"), *script.parent.glob("*.js")}
        wanted = {x for file in users - {script} for x in _CLASS.findall(file.read_text("utf-8"))}
        script.write_text(only(script.read_text("utf-8"), wanted), "utf-8")
