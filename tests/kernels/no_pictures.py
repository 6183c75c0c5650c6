"""Starts a kernel whose pictures another test draws."""

from mtlib.book.exhibits import Plot

Plot._encoded = lambda *_: b"no picture"
