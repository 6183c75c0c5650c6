import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest

import mtlib as mt
from mtlib import catalogue
from mtlib.files.output import Results
from mtlib.running.values import gather
from tests.support import ROOT, close


def contents(folder):
    return {
        path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def results(folder):
    return pd.read_csv(folder / "tables" / "your_results.csv", index_col=0)["your case"]


@pytest.fixture
def no_kernel(monkeypatch):
    monkeypatch.setattr(
        "papermill.execute_notebook", lambda *_, **__: pytest.fail("a kernel started")
    )


def test_a_run_leaves_everything_and_can_be_repeated_from_it(command, tmp_path):
    records = tmp_path / '펌프 "{a}" $x$.csv'
    lives = mt.Weibull(3, 10).sample(40, seed=1).round(2)
    records.write_text("time ($\\bad$ <b>h);failed\n" + "".join(f"{x};1\n" for x in lives))
    out = tmp_path / "out {x}"
    status, _, errors = command(
        "run",
        "your_data",
        "-p",
        "records",
        records,
        "-p",
        "preventive_cost",
        "1e-3",
        "-p",
        "failure_cost",
        "1e-2",
        "--out",
        out,
    )
    assert (status, "100%" in errors) == (0, True)
    wanted = mt.plan(mt.LifeData(lives, True), 1e-3, 1e-2).chosen.replace_at
    assert float(results(out)["replacement age"]) == close(wanted)
    nbformat.validate(nbformat.read(out / "your_data.ipynb", as_version=4))
    assert (out / "figures" / "your_decision.png").stat().st_size > 10_000
    page = (out / "your_data.html").read_text("utf-8").split("<body>")[1].split("<script>")[0]
    assert not re.search(r'(src|href)="(?!data:|#)|<b>h', page)
    records.unlink()
    first = results(out)
    assert command("run", "your_data", "-f", out / "parameters.yaml", "--out", out)[0] == 0
    assert results(out).equals(first)


@pytest.mark.parametrize(
    ("name", "parameters", "result"),
    [
        ("changing_environment", {"failure_cost": 5000}, "age replacement: best age (years)"),
        (
            "tradeoff_life",
            {"shape": 0.8, "sigma": 2},
            "Weibull: long-run optimum at cost_ratio (hours)",
        ),
        ("condition_based", {"failure_shape": 1.6}, "best wear level"),
        (
            "environment_maintenance",
            {"shape": 0.8, "times": "[500, 1e3]"},
            "age model: best replacement age (hours)",
        ),
        ("your_data", {"failure_cost": 100}, "replacement age"),
    ],
)
def test_a_case_with_no_finite_optimum_gives_a_sensible_page(
    command, tmp_path, name, parameters, result
):
    pairs = [word for pair in parameters.items() for word in ("-p", *pair)]
    assert command("run", name, *pairs, "--out", tmp_path)[0] == 0
    assert float(results(tmp_path)[result]) == float("inf")
    outputs = [
        x
        for cell in nbformat.read(tmp_path / f"{name}.ipynb", 4).cells
        for x in cell.get("outputs", [])
    ]
    assert not [each for each in outputs if each.get("name") == "stderr"]
    tables = "".join(each.get("data", {}).get("text/html", "") for each in outputs)
    assert "<td>∞</td>" in tables
    assert not re.search(r"\bnan\b", tables, re.IGNORECASE)


def test_plain_papermill_takes_a_component_file(tmp_path):
    (tmp_path / "parts.csv").write_text("rate,effect,repair cost\n0.001,1,5\n")
    notebook = catalogue.notebook_path("overhaul_schedule")
    words = [notebook, "out.ipynb", "-p", "components", "parts.csv", "-p", "periods", "7"]
    subprocess.run(
        [sys.executable, "-m", "papermill", *words], cwd=tmp_path, check=True, capture_output=True
    )
    assert "<tr><td>7</td><td>service</td><td>7</td>" in (tmp_path / "out.ipynb").read_text("utf-8")


@pytest.mark.usefixtures("no_kernel")
@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("tradeoff_life -p shap 2", "no parameter 'shap'. Did you mean 'shape'?"),
        ("tradeoff_life -p scale -1e-3", "scale must be greater than 0 and finite; got -0.001"),
        ("tradeoff_life -p scale nan", "scale must be greater than 0"),
        ("tradeoff_life -p scale long", "scale must be a number"),
        ("tradeoff_life -p scale None", "scale must be a number"),
        ("tradeoff_life -p scale [1,2]", "use mtlib sweep"),
        ("overhaul_schedule -p periods 2.5", "periods must be a whole number"),
        ("overhaul_schedule -p target 1.2", "target must be greater than 0 and less than 1"),
        ("overhaul_schedule -p weighted maybe", "weighted must be true or false"),
        ("overhaul_schedule -p components absent.csv", "absent.csv"),
        ("environment_maintenance -p times [60,30]", "times must be one list of rising ages"),
        ("tradeof_life", "'tradeoff_life'"),
    ],
)
def test_bad_parameters_stop_before_the_kernel(command, tmp_path, words, message):
    status, _, errors = command("run", *words.split(), "--out", tmp_path / "out")
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert message in errors


def test_listing_and_help(command):
    assert all(name in command("run")[1] for name in catalogue.CHAPTERS)
    status, output, _ = command("run", "changing_environment", "--help")
    assert status == 0
    assert re.search(r"wear_onset +t1, the age .*\n +default: 1.0; unit: years", output)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_parameter_file_is_read_by_type(tmp_path, encoding):
    chapter, file = catalogue.chapter("environment_maintenance"), tmp_path / "p.yaml"
    file.write_text("scale: 1e-3\ntimes: [1, 2e0]\nseed: 010\nshape: 2\n", encoding)
    assert gather(chapter, file, [("shape", "3")]) == {
        "scale": 0.001,
        "times": [1, 2],
        "seed": 10,
        "shape": 3,
    }
    for text, why in (
        ("shape: 1\nshape: 2", "twice"),
        ("- 1", "name: value"),
        ("shape: [", "cannot be read"),
    ):
        file.write_text(text)
        with pytest.raises(ValueError, match=why):
            gather(chapter, file, [])


@pytest.mark.parametrize("name", catalogue.CHAPTERS)
def test_released_parameter_files_still_open(name):
    chapter = catalogue.chapter(name)
    values = gather(chapter, ROOT / "tests" / "stored" / "format_1" / f"{name}.yaml", [])
    assert values
    assert values.items() <= vars(chapter.case(**values)).items()


def test_a_failed_run_leaves_earlier_results_whole(command, tmp_path):
    out, unfit = tmp_path / "out", tmp_path / "none_failed.csv"
    unfit.write_text("time,failed\n5,0\n")
    assert command("run", "your_data", "--out", out)[0] == 0
    before = contents(out)
    status, _, errors = command("run", "your_data", "-p", "records", unfit, "--out", out)
    assert status != 0
    assert "no failures" in errors
    assert contents(out) == before


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_earlier_results_whole(tmp_path, sent):
    (tmp_path / "condition_based.html").write_text("earlier")
    words = [sys.executable, "-m", "mtlib", "run", "condition_based", "--out", tmp_path, "--force"]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if re.search(r" [1-9]\d/", line))
        process.send_signal(sent)
        errors = process.stderr.read()
    assert process.returncode != 0
    assert "interrupted" in errors
    assert "Traceback" not in errors
    assert contents(tmp_path) == {Path("condition_based.html"): b"earlier"}


def write(folder, files, force=False):
    with Results(folder, "job", force).staged() as staged:
        for name, text in files.items():
            (staged / name).write_text(text)


def test_results_replace_their_own_files_and_never_the_users(tmp_path):
    (tmp_path / "mine").write_text("mine")
    write(tmp_path, {"a": "1", "stale": "1"})
    write(tmp_path, {"a": "2"})
    assert sorted(path.name for path in tmp_path.glob("[!.]*")) == ["a", "mine"]
    (tmp_path / "a").write_text("edited")
    before = contents(tmp_path)
    for name in "a", "mine":
        with pytest.raises(ValueError, match="--force"):
            write(tmp_path, {name: "3"})
    assert contents(tmp_path) == before
    write(tmp_path, {"a": "3"}, force=True)
    assert (tmp_path / "a").read_text() == "3"


@pytest.mark.parametrize("moves", range(6))
def test_an_interruption_while_files_move_is_undone(tmp_path, monkeypatch, moves):
    write(tmp_path, {"a": "1", "b": "1"})
    before, replace, calls = contents(tmp_path), os.replace, iter(range(99))

    def interrupted(source, target):
        if next(calls) == moves:
            raise KeyboardInterrupt
        replace(source, target)

    monkeypatch.setattr(os, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path, {"a": "2", "b": "2"})
    assert contents(tmp_path) == before


@pytest.mark.usefixtures("no_kernel")
def test_a_sweep_gives_one_tidy_table_and_a_plot(command, tmp_path):
    grid = "-p", "failure_shape", "[1.6, 2.6, 3.6]", "-p", "wear_rate", "[1.5, 3e0]"
    assert command("sweep", "condition_based", *grid, "--out", tmp_path)[0] == 0
    table = pd.read_csv(tmp_path / "sweep.csv")
    assert list(table)[:3] == ["failure_shape", "wear_rate", "best wear level"]
    assert (
        table["best wear level"].round(2).tolist() == [float("inf")] * 2 + [0.67] * 2 + [0.56] * 2
    )
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")
    assert (
        command(
            "sweep", "condition_based", "-f", tmp_path / "sweep.yaml", "--out", tmp_path / "again"
        )[0]
        == 0
    )
    assert pd.read_csv(tmp_path / "again" / "sweep.csv").equals(table)


def test_a_sweep_over_choices_and_its_limits(command, tmp_path):
    words = "sweep", "overhaul_schedule", "--out", tmp_path, "-p"
    assert command(*words, "overhaul_rule", "[threshold, free]", "--plot", "penalty")[0] == 0
    assert pd.read_csv(tmp_path / "sweep.csv")["penalty (million won)"].gt(0).tolist() == [
        True,
        False,
    ]
    assert "target must be" in command(*words, "target", "[0.9, 2]")[2]
    assert "10,000 points" in command(*words, "target", str([0.9] * 10_001))[2]
