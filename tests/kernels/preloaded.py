"""What every forked process starts with: modules that are imported, and no result of mtlib's."""

import gc
import importlib
import os

gc.disable()
# ipykernel sets this as it starts, which is too late once Matplotlib has been imported.
os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")
for name in (
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "matplotlib.backends.backend_pdf",
    "pandas.io.formats.style",
    "scipy.integrate",
    "scipy.stats",
    "mtlib.cli.run",
    "mtlib.running.rerun",
    "tests.kernels.forked",
):
    importlib.import_module(name)
importlib.import_module("tests.quick_drawing").install()
gc.freeze()
gc.set_threshold(100_000)
gc.enable()
