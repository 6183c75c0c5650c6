"""The site's folder `python`: its own wheels, any local Pyodide, and the lists of them all."""

import json
import shutil
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

from mtlib.site import runtime, wheels

FOLDER = "python"
LOCK = "pyodide-lock.json"
# What JupyterLite's kernel would otherwise look for on the web.
FOR_NOTEBOOKS = ("mtlib", "micropip", "comm", "ipython", "jedi")

_FOR_NUMBERS = ("numpy", "scipy", "openpyxl", "pyyaml")
_LOCAL = "pyodide/"
# NAVER's font as Debian's fonts-nanum has it, unchanged, with its SIL Open Font License.
_FONT = Path(__file__).with_name("NanumGothic.zip")


def runtime_address(release: Path | None) -> str:
    """Where Pyodide's files are, as seen from the folder."""
    return _LOCAL if release else runtime.official_address()


def _from_pyodide(file: str, address: str) -> dict[str, Any]:
    return {"url": address + file, **runtime.pinned()["files"][file]}


def _download(name: str, address: str) -> dict[str, Any]:
    if package := runtime.pinned()["packages"].get(name):
        return _from_pyodide(package["file_name"], address)
    file, content = wheels.wheel(name)
    return {"url": file, **runtime.fingerprint(content)}


def size(names: Iterable[str]) -> int:
    """The bytes to download for Python with those packages."""
    core = [_from_pyodide(file, "") for file in runtime.CORE]
    return sum(
        x["bytes"] for x in core + [_download(x, "") for x in wheels.with_requirements(names)]
    )


def _stages(address: str) -> dict[str, Any]:
    """What a form downloads: Python, what an answer needs, and then what its pictures need.

    The font comes only if a picture has Korean to draw.
    """
    first = [*wheels.with_requirements(_FOR_NUMBERS), "mtlib"]
    later = [name for name in wheels.with_requirements(["mtlib"]) if name not in first]
    return {
        "info": runtime.pinned()["info"],
        "core": [_from_pyodide(file, address) for file in runtime.CORE],
        "numbers": [_download(name, address) for name in first],
        "plots": [_download(name, address) for name in later],
        "font": [{"url": _FONT.name, **runtime.fingerprint(_FONT.read_bytes())}],
    }


def _locked(name: str, address: str) -> dict[str, Any]:
    """A package's entry in Pyodide's lock file, which JupyterLite loads from."""
    download = _download(name, address)
    entry = runtime.pinned()["packages"].get(name) or {
        "name": name,
        "version": version(name),
        "depends": wheels.requirements(name),
        "imports": wheels.modules(name),
        "install_dir": "site",
        "package_type": "package",
    }
    return entry | {"file_name": download["url"], "sha256": download["sha256"]}


def write(site: Path, release: Path | None) -> None:
    """Write the folder afresh. With no local release, it points to the official address."""
    folder, address = site / FOLDER, runtime_address(release)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    if release:
        (folder / _LOCAL).mkdir()
        for file in runtime.pinned()["files"]:
            shutil.copyfile(release / file, folder / _LOCAL / file)
    names = wheels.with_requirements(FOR_NOTEBOOKS)
    for name in set(names) - runtime.pinned()["packages"].keys():
        file, content = wheels.wheel(name)
        (folder / file).write_bytes(content)
    shutil.copyfile(_FONT, folder / _FONT.name)
    lock = {"info": runtime.pinned()["info"], "packages": {x: _locked(x, address) for x in names}}
    (folder / LOCK).write_text(json.dumps(lock), encoding="utf-8")
    (folder / "stages.json").write_text(json.dumps(_stages(address)), encoding="utf-8")
