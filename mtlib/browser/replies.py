"""A form's request, answered with what the chapter itself shows for that case."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeAlias

from mtlib.book.chapter import Paper
from mtlib.book.exhibits import Plot, Table
from mtlib.browser import again, fields, parts
from mtlib.browser.preview import Preview, preview
from mtlib.browser.remedies import Notice, Rewording
from mtlib.browser.situations import situation
from mtlib.files.watching import Seen, watching
from mtlib.files.writing import zipped
from mtlib.running.values import parameter_file

Reply: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Request:
    """What a form asks for.

    Attributes:
        task: `answer` alone; `run`, for the answer and the exhibits that lead the results;
            `numbered`, for the paper's figures and tables; `zip`, for all of them as files; or
            `report`, for the page of `mtlib plan --report`.
        texts: What each field holds. A file's field holds its name, in the current folder.
    """

    situation: str
    task: Literal["answer", "run", "numbered", "zip", "report"]
    texts: Mapping[str, str]


def _part(slot: str, html: str) -> Reply:
    return {"kind": "part", "slot": slot, "html": html}


def _file(name: str, content: bytes) -> Reply:
    return {"kind": "file", "name": name, "address": parts.address(name, content)}


class _Work:
    """One request's case, and the replies about it."""

    def __init__(self, request: Request) -> None:
        self.task, self.form = request.task, situation(request.situation)
        self.chapter = self.form.chapter
        texts = self.form.texts() | dict(request.texts)
        self.entered = fields.read(self.form, texts)
        self.values = self.entered.values
        names = [name for name, each in self.form.parameters.items() if each.is_path]
        self.paths = {name: Path(self.values[name]) for name in names if self.values[name]}
        if self.form.sample and not self.paths:
            self.paths["records"], self.values["records"] = self.form.sample, self.form.sample.name
        self.case: Any = None
        self.words = Rewording(self.form, texts)

    @property
    def changed(self) -> dict[str, Any]:
        return {x: v for x, v in self.values.items() if v != self.form.parameters[x].default}

    def previews(self, seen: Seen) -> Reply:
        """The reading options are for the last file, so the lists are of that."""
        about = self.values.get("sheet"), self.values.get("encoding")
        found = {name: preview(path, seen, *about) for name, path in self.paths.items()}
        last = [Preview(), *found.values()][-1]
        self.words.columns = last.columns
        return {
            "kind": "files",
            "previews": {name: each.html for name, each in found.items()},
            "sheets": [(name, name) for name in last.sheets],
            "columns": list(last.columns.items()),
        }

    def refusal(self, message: str) -> Reply:
        """A complaint about one field stands beside it, and any other in place of the answer."""
        for path in self.paths.values():
            message = message.replace(os.fspath(path), path.name)
        files, name = [path.name for path in self.paths.values()], message.partition(" ")[0]
        is_one_field = name in self.form.parameters and not message.startswith(tuple(files))
        return _errors({name * is_one_field: list(self.words.refusal(message, files))})

    def answer(self, said: Any) -> Iterator[Reply]:
        paragraphs = [(kind, self.words.paragraph(text)) for kind, text in said.paragraphs()]
        cautions = [notice for kind, notice in paragraphs if kind == "caution"]
        # Only a caution has buttons: a decision that names a choice repeats one of those.
        shown = [(kind, x if kind == "caution" else Notice(x.text)) for kind, x in paragraphs]
        yield {
            "kind": "answer",
            "units": self.form.units_in(self.case.units),
            "suggested": [name for notice in cautions for name in notice.fields],
        }
        yield _part("said", parts.answer(shown))
        command = again.command(self.chapter, self.case, self.changed)
        python, files = again.python(self.chapter, self.changed), self.paths.values()
        yield _part("again", parts.again(command, python, [path.name for path in files]))

    def numbered(self) -> Iterator[Plot | Table]:
        if isinstance(self.chapter, Paper):
            yield from (make(self.case) for make in self.chapter.exhibits)

    def zip(self) -> Iterator[Reply]:
        files = {
            "answer.txt": f"{self.chapter.answer(self.case)}\n".encode(),
            "parameters.yaml": parameter_file(self.chapter, self.values).encode(),
        }
        for exhibits in self.chapter.yours(self.case), self.numbered():
            for exhibit in exhibits:
                files |= parts.saved(exhibit)
                yield {"kind": "doing", "message": f"Saving… {len(files)} files so far."}
        yield _file(f"{self.chapter.name}.zip", zipped(files))

    def report(self) -> Reply:
        from mtlib.advice.views.page import as_page

        case, name = self.case, self.paths["records"].name
        command = case.request.command(whole_path=False)
        doubts = case.sample_costs(case.records, "preventive_cost", "failure_cost")
        page = as_page(name, case.read(), case.plan(), case.terms, case.units, command, doubts)
        return _file("report.html", page.encode(errors="replace"))

    def results(self) -> Iterator[Reply]:
        if self.task == "numbered":
            yield from (_part("numbered", parts.exhibit(each)) for each in self.numbered())
        elif self.task == "zip":
            yield from self.zip()
        elif self.task == "report":
            yield self.report()
        else:
            yield from self.answer(self.chapter.answer(self.case))
            for n, each in enumerate(self.chapter.yours(self.case) if self.task == "run" else ()):
                yield _part("rest" if n else "lead", parts.exhibit(each))

    def replies(self) -> Iterator[Reply]:
        errors, refused = self.entered.errors, ""
        with watching() as seen:
            if not errors:
                try:
                    self.case = self.chapter.case(**self.values | self.paths)
                    errors = fields.in_other_units(self.form, self.entered, self.case.units)
                except ValueError as error:
                    refused = str(error)
        if self.task in ("answer", "run"):
            yield self.previews(seen)
        if errors:
            yield _errors({name: [notice] for name, notice in errors.items()})
        elif refused:
            yield self.refusal(refused)
        else:
            try:
                yield from self.results()
            except ValueError as error:
                yield self.refusal(str(error))


def _errors(notices: Mapping[str, list[Notice]]) -> Reply:
    return {
        "kind": "errors",
        "errors": {name: "".join(map(parts.notice, each)) for name, each in notices.items()},
        "suggested": [name for each in notices.values() for x in each for name in x.fields],
    }


def to(request: Request) -> Iterator[Reply]:
    """The replies, each made only when it is asked for."""
    return _Work(request).replies()
