"""Wheels for the browser, packed from what is installed here, so that a build needs no network."""

import io
import zipfile
from collections.abc import Iterable
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import mtlib
from mtlib.site import runtime

# Whatever has one of these also runs without it, in plain Python.
_LEFT_OUT = (".pyc", ".so", ".pyd", ".dll", ".dylib", ".c")
_TAG = "py3-none-any"


@cache
def requirements(name: str) -> list[str]:
    """The packages that one needs in the browser."""
    release = runtime.pinned()
    if name in release["packages"]:
        return release["packages"][name]["depends"]
    python = release["info"]["python"]
    browser = {
        "sys_platform": "emscripten",
        "platform_system": "Emscripten",
        "os_name": "posix",
        "python_version": python.rpartition(".")[0],
        "python_full_version": python,
        "extra": "",
    }
    needs = map(Requirement, distribution(name).requires or [])
    return [canonicalize_name(x.name) for x in needs if not x.marker or x.marker.evaluate(browser)]


def with_requirements(names: Iterable[str]) -> list[str]:
    """Those packages, and all that they need."""
    found = list(names)
    for name in found:
        found += [each for each in dict.fromkeys(requirements(name)) if each not in found]
    return found


@cache
def _sources(name: str) -> dict[str, Path]:
    """A package's files, by their places in its wheel."""
    if name == "mtlib":  # An editable installation lists none.
        package = Path(mtlib.__file__).parent
        files = {x.relative_to(package.parent).as_posix(): x for x in package.rglob("*")}
        left_out = "mtlib/site/", "mtlib/notebooks/", "mtlib/coursework/assignments/"
        files = {place: x for place, x in files.items() if not place.startswith(left_out)}
    else:
        listed = distribution(name).files or []
        files = {x.as_posix(): Path(x.locate()) for x in listed if x.parts[0] != ".."}
    return {
        place: path
        for place, path in sorted(files.items())
        if path.is_file() and path.suffix not in _LEFT_OUT
    }


def modules(name: str) -> list[str]:
    """The names under which a package is imported."""
    if name in runtime.pinned()["packages"]:
        return runtime.pinned()["packages"][name]["imports"]
    tops = {place.partition("/")[0].removesuffix(".py") for place in _sources(name)}
    return sorted(filter(str.isidentifier, tops))


@cache
def wheel(name: str) -> tuple[str, bytes]:
    """A wheel's file name and contents. The name changes with them, so no cache can be stale."""
    installed = distribution(name)
    contents = {place: path.read_bytes() for place, path in _sources(name).items()}
    stem = f"{name.replace('-', '_')}-{installed.version}"
    about = next((x for x in contents if x.endswith(".dist-info/METADATA")), f"{stem}.dist-info/")
    about = about.rpartition("/")[0]
    contents.setdefault(f"{about}/METADATA", (installed.read_text("METADATA") or "").encode())
    contents[f"{about}/WHEEL"] = (
        f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {_TAG}\n".encode()
    )
    contents[f"{about}/RECORD"] = "".join(f"{place},,\n" for place in contents).encode()
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for place, content in contents.items():
            archive.writestr(zipfile.ZipInfo(place), content, zipfile.ZIP_DEFLATED)
    build = runtime.fingerprint(buffer.getvalue())["sha256"][:8]
    return f"{stem}-0{build}-{_TAG}.whl", buffer.getvalue()
