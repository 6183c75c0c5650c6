"""What a chapter offers to the commands, the scorecard and the tests."""

import html
import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mtlib.book.answer import Answer
from mtlib.book.exhibits import EXPORT_VARIABLE, Plot, Table, anchor, label, publish, say
from mtlib.book.explorer import Explorer
from mtlib.book.ledger import MEANINGS, Claim, Entry, Status, reconcile
from mtlib.book.parameters import Parameters
from mtlib.book.questions import Problem, Question


@dataclass(frozen=True, kw_only=True)
class Chapter:
    """A chapter that can be rerun.

    Attributes:
        name: The stem of its notebook.
        case: Its parameters.
        summarize: The results for one case, by column name, with the headline number first.
            It needs no kernel and draws nothing, so a sweep can call it at every point.
        answer: The result for one case, in plain sentences. It too needs no kernel.
        yours: The exhibits that lead a case's results, the main picture first.
    """

    name: str
    title: str
    case: type[Parameters]
    summarize: Callable[[Any], Mapping[str, float | str]]
    answer: Callable[[Any], Answer]
    yours: Callable[[Any], Iterable[Plot | Table]]

    @property
    def package(self) -> str:
        """The name under which it is imported."""
        return self.case.__module__.rpartition(".")[0]

    def show(self, case: Parameters) -> None:
        """Show a case's answer, and then its main figures and tables."""
        self.answer(case).show()
        for exhibit in self.yours(case):
            exhibit.show()


@dataclass(frozen=True)
class Finding:
    """A place where we differ from a paper or add to it. Its audit marks it `#finding-ID`.

    Attributes:
        title: One plain sentence, with no computed number in it.
        is_erratum: Whether something printed is wrong, be it a number, a formula or a claim.
    """

    id: str
    title: str
    is_erratum: bool

    @property
    def anchor(self) -> str:
        """The id of the finding on its page."""
        return f"finding-{self.id}"

    @property
    def kind(self) -> str:
        """The word that leads it in a list."""
        return "Erratum" if self.is_erratum else "Finding"


def _link(page: str, target: str, text: str) -> str:
    return f'<a href="{page}#{target}">{html.escape(text)}</a>'


def _list(heading: str, lines: Iterable[str]) -> str:
    return f"<p><strong>{heading}</strong></p><ul>{''.join(f'<li>{x}</li>' for x in lines)}</ul>"


def _box(body: str) -> str:
    return f'<div class="mt-verdict">{body}</div>'


@dataclass(frozen=True, kw_only=True)
class Paper(Chapter):
    """A chapter that reproduces a paper.

    Attributes:
        figures: The functions `figure_N`, which take an optional case. The first line of a
            docstring is the figure's title.
        tables: The functions `table_N`, likewise.
        exercises: The questions behind the chapter's self-checks.
        assignment: Draws one student's problem, from a file of `coursework.assignments` that is
            read only when this is called.
    """

    figures: tuple[Callable[..., Plot], ...]
    tables: tuple[Callable[..., Table], ...]
    claims: Callable[[], Iterable[Claim]]
    findings: tuple[Finding, ...]
    explorer: Callable[[], Explorer]
    exercises: Callable[[], tuple[Question, ...]]
    assignment: Callable[[np.random.Generator], Problem]

    @property
    def exhibits(self) -> list[Callable[..., Plot | Table]]:
        """The functions that make the paper's figures, and then its tables."""
        return [*self.figures, *self.tables]

    def redraw(self, case: Parameters) -> None:
        """Show every numbered figure and table for a case, unless the page has them already."""
        if case == self.case() and not os.environ.get(EXPORT_VARIABLE):
            say(
                "*Change any parameter and run the notebook again, and each numbered figure and "
                "table is redrawn here for your case.*"
            )
            return
        for make in self.exhibits:
            make(case).show()

    def ledger(self) -> list[Entry]:
        """Recompute every number that the paper prints."""
        return reconcile(self.name, self.claims())

    @property
    def page(self) -> str:
        """The chapter's notebook, as a link from another page gives it."""
        return f"{self.name}.ipynb"

    @property
    def audit_page(self) -> str:
        """Likewise its audit, which holds the evidence for each finding."""
        return f"{self.name}_audit.ipynb"

    def _standing_html(self) -> str:
        entries = self.ledger()
        counts = Counter(entry.record.status for entry in entries if entry.holds)
        lines = [f"<strong>{counts[x]} {x}</strong>: {MEANINGS[x]}" for x in Status if counts[x]]
        if drifted := len(entries) - counts.total():
            lines.append(f"<strong>{drifted} drifted</strong>: run mtlib check")
        return _list(f"The {len(entries)} printed numbers", lines)

    def contents_html(self, page: str = "", findings_page: str | None = None) -> str:
        """Links to every figure, table and finding on `page`, by default the current one.

        The findings are on `findings_page` instead, if that is given.
        """
        findings_page = page if findings_page is None else findings_page
        findings = (
            f"{_link(findings_page, each.anchor, each.kind)}: {html.escape(each.title)}"
            for each in self.findings
        )
        exhibits = (
            f"{_link(page, anchor(make.__name__), label(make.__name__))}: "
            f"{html.escape((make.__doc__ or '').strip().splitlines()[0])}"
            for make in self.exhibits
        )
        return _list("What we found", findings) + _list("The paper's figures and tables", exhibits)

    def differences(self) -> None:
        """For the chapter: how the printed numbers stand, and a row for each finding.

        A row links to the audit. It has the finding's id too, since links to that lead here.
        """
        rows = "".join(
            f'<tr id="{each.anchor}"><th scope="row">{each.kind}</th>'
            f"<td>{_link(self.audit_page, each.anchor, each.title)}</td></tr>"
            for each in self.findings
        )
        table = (
            '<table class="mt-findings"><thead><tr><th scope="col">Kind</th>'
            f'<th scope="col">What we found</th></tr></thead><tbody>{rows}</tbody></table>'
        )
        publish({"text/html": _box(self._standing_html()) + table, "text/plain": "<differences>"})

    def report(self) -> None:
        """For the audit: how the printed numbers stand, with links to findings and figures."""
        self._show_summary(self.page)

    def verdict(self) -> None:
        """As `report`, for a notebook that holds both the figures and the findings."""
        self._show_summary("")

    def _show_summary(self, page: str) -> None:
        body = self._standing_html() + self.contents_html(page, findings_page="")
        publish({"text/html": _box(body), "text/plain": "<verdict>"})
