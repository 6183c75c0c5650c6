"""Kernels that are forked from one process, which has done their slow imports once.

Each is still a process of its own, in which no cell has run.
"""

import multiprocessing
import os
from multiprocessing import forkserver
from pathlib import Path

import pytest


def _server():
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["tests.kernels.preloaded"])
    with pytest.MonkeyPatch.context() as patch:
        # An installed package is called `tests` too.
        patch.setenv("PYTHONPATH", str(Path(__file__).parents[2]), prepend=os.pathsep)
        forkserver.ensure_running()
    return context


def _serve(arguments, settings, folder, started):
    os.setsid()
    started.send(True)
    os.environ.clear()
    os.environ.update(settings)
    os.chdir(folder)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)

    from ipykernel.kernelapp import IPKernelApp

    # With its parent's number it stops when the tests do, however they end.
    IPKernelApp.launch_instance(arguments, parent_handle=os.getppid())


class ForkedKernel:
    """Takes the place of jupyter_client's `launch_kernel`, and of the `Popen` that it returns."""

    stdin = stdout = stderr = None

    def __init__(self, command, env, cwd=None, **_):
        assert command[1:3] == ["-m", "ipykernel_launcher"], command
        context = _server()
        listening, started = context.Pipe(duplex=False)
        given = command[3:], dict(env), cwd or os.getcwd(), started
        self.process = context.Process(target=_serve, args=given, daemon=True)
        with listening:
            with started:
                self.process.start()
            # Until it has a process group of its own, a signal to its group would reach the tests.
            listening.recv()
        self.pid = self.process.pid

    def poll(self):
        return self.process.exitcode

    def wait(self):
        self.process.join()
        return self.process.exitcode

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)
