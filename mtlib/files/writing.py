"""Values as a spreadsheet or a JSON file must hold them."""

import math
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


def json_number(value: float | None) -> float | str | None:
    """JSON has neither NaN nor infinity: write them as null and "inf"."""
    if value is None or math.isnan(value):
        return None
    return "inf" if math.isinf(value) else float(value)
