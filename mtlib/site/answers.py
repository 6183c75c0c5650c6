"""An exercise's answer box. It holds each number and verdict that Python would know."""

import html
import json

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from mtlib.book import judging
from mtlib.book.questions import Question

_MARKDOWN = MarkdownIt().use(dollarmath_plugin, renderer=lambda tex, _: rf"\({html.escape(tex)}\)")


def _verdict(kind: str, words: str, value: float | None = None) -> str:
    near = "" if value is None else f' data-near="{json.dumps(float(value))}"'
    return f'<template data-kind="{kind}"{near}>{_MARKDOWN.renderInline(words)}</template>'


def box(question: Question) -> str:
    """The box."""
    verdicts = [
        _verdict("right", judging.RIGHT, question.answer),
        *(_verdict("wrong", judging.wrong(x.hint), x.value) for x in question.mistakes),
        _verdict("wrong", judging.wrong(question.hint)),
        _verdict("close", judging.CLOSE),
        _verdict("unit", judging.other_unit(question)),
        _verdict("unread", judging.NO_NUMBER),
    ]
    name, spellings = f"mt-answer-{question.name}", " ".join(judging.spellings(question.unit))
    return (
        f'<form class="mt-answer" autocomplete="off" data-name="{question.name}" '
        f'data-tolerance="{question.tolerance!r}" data-enough="{judging.ENOUGH}" '
        f'data-unit="{question.unit}" data-spellings="{spellings}">'
        f'<div class="mt-row"><label for="{name}">Your answer</label>'
        f'<input type="text" id="{name}" spellcheck="false"><button>Check</button></div>'
        f'<p class="mt-status" role="status"></p>{"".join(verdicts)}</form>'
    )
