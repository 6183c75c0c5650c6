"""A component list from a spreadsheet."""

import os

from mtlib.files.table import Layout, read_sheet, reading, spellings
from mtlib.scheduling.model import COMPONENT_RANGES, Component

_LAYOUT = Layout(
    {
        "name": spellings(
            "name, component, component name, part, part name, item, 구성품, 부품, 이름"
        ),
        "rate": spellings("rate, failure rate, lambda, λ, 고장률"),
        "effect": spellings("effect, failure effect, failure effect ratio, alpha, α, 고장영향비"),
        "repair_cost": spellings("repair cost, cost, cost of repair, repair, 수리비, 수리 비용"),
    },
    lambda roles: set(roles) >= COMPONENT_RANGES.keys(),
    "a header with 'rate', 'effect' and 'repair cost'",
)


def read_components(
    path: str | os.PathLike[str],
    *,
    rate_column: str | None = None,
    effect_column: str | None = None,
    repair_cost_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> list[Component]:
    """Read components from a CSV, TSV or xlsx file with a rate, an effect and a repair cost.

    A `name` column is optional. The options work as those of `read_life_data` do.
    """
    columns = {"rate": rate_column, "effect": effect_column, "repair_cost": repair_cost_column}
    named = {role: name for role, name in columns.items() if name is not None}
    with reading(path) as file:
        table = read_sheet(file, _LAYOUT, named, sheet, encoding)
        values = table.numbers(COMPONENT_RANGES, decimal)
        for role, allowed in COMPONENT_RANGES.items():
            if not (inside := allowed.contains(values[role])).all():
                index = int(inside.argmin())
                raise table.error(role, index, f"must be {allowed}; got {values[role][index]:g}")
    names = table.cells.get("name", [""] * len(table.rows))
    return [
        Component(**{role: column[index] for role, column in values.items()}, name=str(name))
        for index, name in enumerate(names)
    ]
