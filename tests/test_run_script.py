"""`run.py test` is two runs of pytest, and must lose no test and no failure between them."""

import sys
import tomllib
from pathlib import Path

import pytest

import run


@pytest.mark.parametrize("failing", [None, "first", "second"])
def test_both_runs_are_shown_in_order_and_either_can_fail(tmp_path, capfd, failing):
    for name in {"first", "second"} - {failing}:
        (tmp_path / name).write_text(f'"{name}"')
    calls = [["json.tool", str(tmp_path / name)] for name in ("first", "second")]
    if failing:
        with pytest.raises(SystemExit) as stop:
            run.call_both(Path(sys.executable), *calls)
        assert stop.value.code
    else:
        run.call_both(Path(sys.executable), *calls)
    shown = [x.strip('"') for x in capfd.readouterr().out.splitlines() if x.startswith('"')]
    assert shown == [name for name in ("first", "second") if name != failing]


def test_each_file_is_in_one_of_the_two_runs(monkeypatch):
    project = tomllib.loads((run.ROOT / "pyproject.toml").read_text("utf-8"))
    folders = project["tool"]["pytest"]["ini_options"]["testpaths"]
    # Listed once, since the other run may be writing compiled files meanwhile.
    every = {x.relative_to(run.ROOT) for place in folders for x in (run.ROOT / place).rglob("*.*")}

    def files(places):
        return {x for place in places for x in every if x.is_relative_to(place)}

    def collected(words):
        ignored = [x.removeprefix("--ignore=") for x in words if x.startswith("--ignore=")]
        return files(x for x in words[1:] if not x.startswith("-")) - files(ignored)

    runs = []
    monkeypatch.setattr(run, "call_both", lambda _, *calls: runs.extend(map(collected, calls)))
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    run.test(Path(sys.executable), [])
    assert runs[0] | runs[1] == every
    assert not runs[0] & runs[1]
