"""What every forked kernel starts with: other people's libraries, and nothing of mtlib."""

import gc
import importlib
import os

gc.disable()
# ipykernel sets this as it starts, which is too late once Matplotlib has been imported.
os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")
for name in (
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "matplotlib.figure",
    "matplotlib.backends.backend_agg",
    "pandas",
    "scipy.integrate",
    "scipy.stats",
):
    importlib.import_module(name)
gc.freeze()
gc.enable()
