"""The parts of a result as HTML, with the reader's words escaped."""

import base64
import html
import json
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from mtlib._format import escaped
from mtlib.book.exhibits import Plot, Table, caption_html
from mtlib.browser.remedies import Notice, Remedy

_TYPES = {"png": "image/png", "csv": "text/csv", "html": "text/html", "zip": "application/zip"}
_FORMATS = {"png": "PNG", "csv": "CSV", "tex": "LaTeX"}


def address(name: str, content: bytes) -> str:
    """A file as a link that holds it."""
    kind = _TYPES.get(name.rpartition(".")[2], "text/plain")
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def saved(exhibit: Plot | Table) -> dict[str, bytes]:
    """The files that `mtlib run` writes for it."""
    with tempfile.TemporaryDirectory() as folder:
        exhibit.save(Path(folder))
        return {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())}


def _downloads(addresses: Mapping[str, str]) -> str:
    links = (
        f'<a href="{link}" download="{name}">Download {_FORMATS[name.rpartition(".")[2]]}</a>'
        for name, link in addresses.items()
    )
    return f'<p class="mt-row mt-note mt-downloads">{"".join(links)}</p>'


def exhibit(shown: Plot | Table) -> str:
    """A figure or a table, with links to save it."""
    if isinstance(shown, Table):
        files = {name: address(name, content) for name, content in saved(shown).items()}
        return shown.html() + _downloads(files)
    picture = address(name := f"{shown.name}.png", shown.render())
    image = f'<img src="{picture}" alt="{html.escape(shown.alt)}">'
    return image + caption_html(shown) + _downloads({name: picture})


def _button(remedy: Remedy) -> str:
    return (
        f'<button type="button" data-texts="{html.escape(json.dumps(remedy.texts))}" '
        f'data-asks="{remedy.asks}">{escaped(remedy.label)}</button>'
    )


def notice(said: Notice, kind: str = "") -> str:
    """A paragraph, with its buttons below it."""
    buttons = f'<span class="mt-row mt-remedies">{"".join(map(_button, said.remedies))}</span>'
    style = f' class="mt-{kind}"' * bool(kind)
    return f"<p{style}>{escaped(said.text)}{buttons * bool(said.remedies)}</p>"


def answer(paragraphs: Iterable[tuple[str, Notice]]) -> str:
    """The answer's box, from each paragraph's kind and words."""
    return f'<div class="mt-decided">{"".join(notice(x, kind) for kind, x in paragraphs)}</div>'


def again(command: str, python: str, files: list[str]) -> str:
    """The two ways to make a result again."""
    where = f", in the folder that holds {escaped(' and '.join(files))}" * bool(files)
    return (
        '<p class="mt-note"><strong>To make this again</strong>, '
        f'<a href="install.html">install mtlib</a> and run this command{where}:</p>'
        f'<pre class="mt-command">{escaped(command)}</pre>'
        f'<p class="mt-note">Or run this Python:</p><pre class="mt-python">{escaped(python)}</pre>'
    )
