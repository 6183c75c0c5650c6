import gc

import pytest
from hypothesis import HealthCheck, settings
from jupyter_client.provisioning import local_provisioner

from mtlib.cli import main
from tests import quick_drawing
from tests.kernels import forked, start_with

# Released notebooks must run, but their stored outputs are of their own day.
collect_ignore = ["stored"]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
quick_drawing.install()
# Each search for garbage walks the imported modules. Search less often, and then leave them out.
gc.set_threshold(100_000)


def pytest_collection_finish():
    gc.freeze()


def pytest_sessionfinish():
    """One last search, since pytest and then Python would make several."""
    gc.collect()
    gc.freeze()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Each file stays on one worker, and so do all the site's, which share one build."""
    for item in items:
        group = "site" if item.path.parent.name == "site" else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """Kernels are forked where that is safe. nbval ignores pictures, so its own encode none."""
    with pytest.MonkeyPatch.context() as patch:
        if forked.CAN_FORK:
            patch.setattr(local_provisioner, "launch_kernel", forked.launch_kernel)
        if item.path.suffix == ".ipynb":
            start_with("no_pixels", patch)
        return (yield)


@pytest.fixture
def command(capsys):
    """Run `mtlib WORDS`, and return its exit status, output and error output."""

    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run
