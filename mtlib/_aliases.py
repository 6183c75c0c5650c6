"""The names under which earlier releases had their modules, which programs and notebooks use."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


def _within(package: str, **moves: list[str]) -> dict[str, tuple[str, ...]]:
    """Rows of the table for moves inside one package. An empty name is the package itself."""
    return {
        f"{package}.{old}": tuple(f"{package}.{each}".rstrip(".") for each in new)
        for old, new in moves.items()
    }


# Each old module, and those that now hold what it did. All are within `mtlib`.
# One that still has a file lists where its other names went, and needs `old_modules` too.
MOVED: dict[str, tuple[str, ...]] = {
    "book.units": ("_format",),
    "files.components": ("files.layouts.components",),
    "files.records": ("files.layouts.lives",),
    "files.roster": ("files.layouts.roster",),
    "fitting.effects": ("fitting.models.site_effects",),
    "fitting.empirical": ("fitting.diagnostics.empirical",),
    "fitting.environment": ("fitting.models.environment",),
    "fitting.fit": ("fitting.models.parametric", "fitting.results"),
    "fitting.gauge": ("policies.gauge",),
    "fitting.goodness": ("fitting.diagnostics.chi_square",),
    "fitting.maintenance": (
        "fitting.models.maintained_weibull",
        "fitting.models.maintenance_score",
    ),
    "fitting.sampling": ("lifetimes.sampling",),
    "fitting.services": ("fitting.models.virtual_age",),
    "fitting.severity": ("fitting.models.acceleration",),
    "fitting.wear": ("fitting.models.degradation",),
    **_within(
        "papers.changing_environment",
        advice=["answer"],
        contours=["_plotting"],
        figures=["extra_figures"],
        study=["file_fit", "case"],
        tables=["audit"],
    ),
    **_within(
        "papers.condition_based",
        audit=["tables"],
        drawing=["_plotting"],
        figures=["extra_figures"],
        illustrations=["extra_figures"],
        results=["", "extra_figures"],
        study=["file_fit", "case"],
    ),
    **_within(
        "papers.environment_maintenance",
        advice=["answer"],
        exploring=["extra_figures"],
        field=["file_fit"],
        figures=["extra_figures"],
        hazards=["_plotting"],
        readings=["analysis"],
        repeats=["analysis", "extra_figures"],
        results=["", "extra_figures", "tables"],
        study=["simulation"],
        wording=["case"],
    ),
    **_within(
        "papers.overhaul_schedule",
        diagrams=["figures"],
        drawing=["_plotting"],
        encodings=["simulation"],
        figures=["extra_figures"],
        pictures=["extra_figures"],
        plans=["analysis"],
        results=[""],
    ),
    **_within(
        "papers.tradeoff_life",
        added_figures=["extra_figures"],
        advice=["answer"],
        drawing=["_plotting"],
        existence=["analysis"],
        figures=["extra_figures"],
        your_figures=["extra_figures"],
    ),
    **{
        f"papers.{name}.questions": (f"coursework.assignments.{name}",)
        for name in (
            "changing_environment",
            "condition_based",
            "environment_maintenance",
            "overhaul_schedule",
            "tradeoff_life",
        )
    },
}


def _moved_names(old: str) -> dict[str, Any]:
    modules = [import_module(f"mtlib.{new}") for new in MOVED.get(old, ())]
    return {name: x for each in modules for name, x in vars(each).items() if name[0] != "_"}


class _OldModules(MetaPathFinder, Loader):
    """Makes each old module importable. It is asked only for modules that have no file."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, inner = name.partition(".")
        return ModuleSpec(name, self) if package == "mtlib" and inner in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(_moved_names(module.__name__.removeprefix("mtlib.")))


def install() -> None:
    """Let `import` find the old modules."""
    sys.meta_path.append(_OldModules())


def old_modules(owner: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, which finds the modules and the names that it used to have."""
    inner = owner.removeprefix("mtlib.")

    def attribute(name: str) -> Any:
        if f"{inner}.{name}" in MOVED:
            return import_module(f"{owner}.{name}")
        if not name.startswith("_") and name in (names := _moved_names(inner)):
            return names[name]
        raise AttributeError(f"module {owner!r} has no attribute {name!r}")

    return attribute
