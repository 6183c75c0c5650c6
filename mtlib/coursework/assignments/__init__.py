"""The book's assignments. Each is a file as `mtlib assign --questions` takes one.

A seed must go on giving each student the same numbers, so draw any new one after the others.
"""
