"""Values as a spreadsheet or a JSON file must hold them."""

import io
import math
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any


def spreadsheet_text(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if not isinstance(cell, str) or cell == "-":
        return cell
    if not (cell.startswith(("\t", "\r")) or cell.lstrip().startswith(("=", "+", "-", "@"))):
        return cell
    try:
        float(cell)
    except ValueError:
        return "'" + cell
    return cell


def write_csv(path: Path, text: str) -> None:
    """Write CSV text. Excel reads anything beyond ASCII rightly only after a byte-order mark."""
    path.write_text(text, encoding="utf-8" if text.isascii() else "utf-8-sig", newline="")


def json_number(value: float | None) -> float | str | None:
    """JSON has neither NaN nor infinity: write them as null and "inf"."""
    if value is None or math.isnan(value):
        return None
    return "inf" if math.isinf(value) else float(value)


def zipped(files: Mapping[str, bytes]) -> bytes:
    """A zip of some files, by name."""
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
