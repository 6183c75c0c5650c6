"""`python run.py bench [NAME]...`: measurements, printed as Markdown. No test is timed."""

import os
import platform
import sys
from importlib.metadata import version

from tests.benchmarks import coverage, fitting, optima, schedules

BENCHMARKS = {
    "optima": optima.against_peers,
    "fleet": optima.at_scale,
    "schedules": schedules.speed,
    "genetic": schedules.success,
    "fit": fitting.against_surpyval,
    "coverage": coverage.measure,
}

if __name__ == "__main__":
    names = sys.argv[1:] or list(BENCHMARKS)
    if unknown := set(names) - BENCHMARKS.keys():
        sys.exit(f"no benchmark is called {unknown.pop()!r}; choose from {', '.join(BENCHMARKS)}")
    packages = "numpy", "scipy", "relife", "reliability", "repyability", "surpyval"
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    print(", ".join(f"{name} {version(name)}" for name in packages))
    for name in names:
        print(f"\n## {name}\n", flush=True)
        BENCHMARKS[name]()
