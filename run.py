"""Build, test and serve the book. Needs only Python 3.11 or later: `python run.py --help`."""

import argparse
import hashlib
import os
import subprocess
import sys
import tempfile
import venv
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent
TASKS = {
    "book": "build the book into _build/html",
    "test": "run the tests and check every chapter's stored outputs; further words go to pytest",
    "serve": "show the book at a local address, building it first if need be; takes --port N",
    "lab": "copy the chapters to a folder, by default mtlib-chapters, and open JupyterLab on them",
    "pdf": "print the book to _build/mtlib.pdf, through Chromium",
    "lint": "run ruff and mypy",
    "refresh": "re-execute the chapters, or those named, and store their outputs",
    "bench": "measure speed and error beside other libraries; takes the names of benchmarks",
    "mtlib": "run the mtlib command, as in `python run.py mtlib check`",
    "setup": "only make .venv",
}
# The tests that start kernels or a browser. The rest can run beside them.
OUTER_TESTS = ("chapters", "tests/coursework", "tests/running", "tests/site")


def settings(python: Path) -> dict[str, str]:
    """The environment variables under which that Python runs."""
    return os.environ | {
        "PATH": f"{python.parent}{os.pathsep}{os.environ.get('PATH', '')}",
        "JUPYTER_PREFER_ENV_PATH": "1",
        "PYTHONUTF8": "1",
    }


def call(python: Path, *words: str, folder: Path = ROOT) -> None:
    """Run a module in an environment, and stop with its exit status if it fails."""
    command = [str(python), "-m", *words]
    if status := subprocess.run(command, cwd=folder, env=settings(python)).returncode:
        sys.exit(status)


def call_both(python: Path, first: Sequence[str], second: Sequence[str]) -> None:
    """Make two calls at once, and stop if either fails. The second's output follows the first's."""
    command, own = [str(python), "-m"], settings(python)
    with tempfile.TemporaryFile() as log:
        with subprocess.Popen(
            [*command, *second], cwd=ROOT, env=own, stdout=log, stderr=subprocess.STDOUT
        ) as beside:
            status = subprocess.run([*command, *first], cwd=ROOT, env=own).returncode
        log.seek(0)
        sys.stdout.buffer.write(log.read())
        sys.stdout.flush()
    if status:
        sys.exit("The first of the two runs failed: see its report, above the second's.")
    if beside.returncode:
        sys.exit(beside.returncode)


def test(python: Path, words: Sequence[str]) -> None:
    """Run the tests on two cores."""
    # Each kernel and worker would compile the same modules.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if words:
        call(python, "pytest", "--numprocesses=2", "--dist=loadgroup", *words)
    else:
        # xdist's workers would each collect every test, and report each to a third process.
        others = [f"--ignore={place}" for place in OUTER_TESTS]
        call_both(python, ["pytest", *OUTER_TESTS], ["pytest", "tests", *others])


def environment(name: str, pinned: str) -> Path:
    """Make or update a virtual environment from a pinned list, and return its Python."""
    folder = ROOT / name
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / "installed.txt"
    inputs = (ROOT / pinned).read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    wanted = hashlib.sha256(inputs).hexdigest()
    if python.exists() and stamp.exists() and stamp.read_text() == wanted:
        return python
    print(f"Setting up {name} from {pinned}. The first time takes a few minutes.", flush=True)
    if not (python.exists() and stamp.exists()):
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
    install = ("pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps")
    call(python, *install, "--requirement", pinned)
    print(f"Installing mtlib into {name}.", flush=True)
    call(python, *install, "--no-build-isolation", "--editable", ".")
    stamp.write_text(wanted)
    return python


def main() -> None:
    """Run the task named on the command line."""
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what meets an old Python first.
        sys.exit(f"mtlib needs Python 3.11 or later; this is {sys.version.split()[0]}")
    parser = argparse.ArgumentParser(
        description="Each task makes .venv on first use.",
        epilog="\n".join(f"  {name:8} {purpose}" for name, purpose in TASKS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("task", choices=TASKS)
    task, rest = parser.parse_args(sys.argv[1:2]).task, sys.argv[2:]
    if task == "bench":
        python = environment(".venv-bench", "tests/benchmarks/requirements.txt")
    else:
        python = environment(".venv", "requirements.txt")
    if task in ("mtlib", "lab"):
        call(python, "mtlib", *([] if task == "mtlib" else [task]), *rest, folder=Path.cwd())
        return
    print(f"Running '{task}': {TASKS[task].split(';')[0]}.", flush=True)
    if task in ("test", "bench"):
        # Idle threads of linear algebra spin, which would be counted as work.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if task in ("book", "serve", "pdf"):
        call(python, "mtlib.site", task, *rest)
    elif task == "test":
        test(python, rest)
    elif task == "lint":
        call(python, "ruff", "check")
        call(python, "ruff", "format", "--check")
        call(python, "mypy")
    elif task == "refresh":
        call(python, "mtlib.running.refresh", *rest)
    elif task == "bench":
        call(python, "tests.benchmarks", *rest)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
