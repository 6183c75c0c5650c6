"""Chapter parameters from the command line and from files, read by their declared types.

YAML's own guesses are not used: it would read `1e-3` as text, and `010` as eight.
"""

import difflib
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from mtlib.book.chapter import Chapter
from mtlib.book.parameters import Parameter
from mtlib.files.decoding import decode

FORMAT = 1
_MAX_BYTES = 1_000_000
NOTHING = ("none", "null", "~")
TRUTHS = {"true": True, "yes": True, "false": False, "no": False}


class _Quoted(str):
    """Text that a file put in quotes, so that it cannot mean "no value"."""


class _TextLoader(yaml.BaseLoader):
    """Leaves every value as text, and refuses a name that is given twice."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        names = [str(key.value) for key, _ in node.value]
        if twice := [name for name in names if names.count(name) > 1]:
            raise yaml.YAMLError(f"{twice[0]} is given twice")
        return super().construct_mapping(node, deep)

    def construct_scalar(self, node: Any) -> Any:
        return _Quoted(node.value) if node.style else node.value

    def compose_node(self, parent: Any, index: Any) -> Any:
        if self.check_event(yaml.AliasEvent):
            raise yaml.YAMLError("aliases are not read; write each value out")
        return super().compose_node(parent, index)


def _load(text: str, source: object) -> Any:
    try:
        return yaml.load(text, _TextLoader)
    except (yaml.YAMLError, RecursionError) as error:
        raise ValueError(f"{source} cannot be read: {error}") from None


def _find(chapter: Chapter, name: str) -> Parameter:
    known = {each.name: each for each in chapter.case.described()}
    if name not in known:
        near = difflib.get_close_matches(name.lower(), known, n=1)
        advice = f"Did you mean {near[0]!r}?" if near else f"It has {', '.join(known)}."
        raise ValueError(f"{chapter.name} has no parameter {name!r}. {advice}")
    return known[name]


def _typed(parameter: Parameter, value: Any, folder: Path) -> Any:
    """The value that some text stands for. Text that fits no type is left for `check` to refuse."""
    if isinstance(value, list):
        return [_typed(parameter, each, folder) for each in value]
    if not isinstance(value, str):
        return value
    if parameter.base_kind is str and not parameter.is_path:
        is_nothing = value.lower() in NOTHING and not isinstance(value, _Quoted)
        return None if is_nothing and parameter.kind is not str else str(value)
    if value.lower() in (*NOTHING, ""):
        return "" if parameter.is_path else None
    if parameter.is_path:
        return str((folder / Path(value).expanduser()).absolute())
    if parameter.base_kind is bool:
        return TRUTHS.get(value.lower(), value)
    for number in (int, float):
        try:
            return number(value)
        except ValueError:
            continue
    return value


def _listed(parameter: Parameter, text: str) -> Any:
    """The list that `[1, 2]` or `1,2` stands for. Any other text is one value."""
    if text.lstrip().startswith("[") and text.rstrip().endswith("]"):
        return _load(text, parameter.name)
    is_free_text = parameter.base_kind is str and not parameter.allowed
    if is_free_text or "," not in text or text == ",":
        return text
    items = [each.strip() for each in text.split(",")]
    if re.fullmatch(r"\d{1,3}(,\d{3})+(\.\d+)?", text) or any(re.match(r"0\d", x) for x in items):
        raise ValueError(
            f"{parameter.name} is {text!r}, which could be a list or have thousands marks. Write "
            "numbers with no such marks, as in 20000, and a list in brackets, as in '[100, 200]'"
        )
    return items


def gather(chapter: Chapter, file: Path | None, pairs: Iterable[tuple[str, str]]) -> dict[str, Any]:
    """The values in a parameter file, and over them those given as NAME VALUE pairs.

    A path in the file is relative to the file, and one on the command line to the current folder.
    """
    values = {}
    if file is not None:
        if file.stat().st_size > _MAX_BYTES:
            raise ValueError(f"{file} is larger than a parameter file's limit of 1 MB")
        stored = _load(decode(file.read_bytes()), file)
        if not isinstance(stored, dict):
            raise ValueError(f"{file} must hold one `name: value` line for each parameter")
        values = {name: _typed(_find(chapter, name), x, file.parent) for name, x in stored.items()}
    for name, text in pairs:
        parameter = _find(chapter, name)
        values[name] = _typed(parameter, _listed(parameter, text), Path())
    return values


def parameter_file(chapter: Chapter, values: Mapping[str, Any]) -> str:
    """The text of a file that gives these values back, here or to plain papermill."""
    body = yaml.safe_dump(dict(values), sort_keys=False, allow_unicode=True)
    return f"# Parameters for the mtlib chapter {chapter.name}, in format {FORMAT}.\n{body}"
