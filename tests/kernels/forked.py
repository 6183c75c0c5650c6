"""Processes that are forked from one which has done their slow imports already.

A kernel made so is still a process of its own, in which no cell has run.
"""

import multiprocessing
import os
import sys
from pathlib import Path
from unittest import mock

from jupyter_client import launcher

# Windows cannot fork, and on macOS the system's libraries may not survive it.
CAN_FORK = sys.platform == "linux"
_context = multiprocessing.get_context("forkserver" if CAN_FORK else "spawn")


def _enter(settings, folder, log, started, function, *arguments):
    os.setsid()
    os.environ.clear()
    os.environ.update(settings)
    os.chdir(folder)
    os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT), 2)
    started.send(True)
    function(*arguments)


class Forked:
    """A function at work in a new process, with as much of `Popen` as jupyter_client uses."""

    stdin = stdout = stderr = None

    def __init__(self, function, *arguments, env=os.environ, cwd=None, log=os.devnull):
        _context.set_forkserver_preload(["tests.kernels.preloaded"])
        listening, started = _context.Pipe(duplex=False)
        given = dict(env), cwd or os.getcwd(), log, started, function, *arguments
        self._process = _context.Process(target=_enter, args=given, daemon=True)
        # An installed package is called `tests` too, and the server must find ours.
        with started, mock.patch.dict(os.environ, PYTHONPATH=str(Path(__file__).parents[2])):
            self._process.start()
        # Until it has a process group of its own, a signal to its group would reach the tests.
        with listening:
            listening.recv()
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    def wait(self):
        self._process.join()
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)


def _serve(arguments):
    from ipykernel.kernelapp import IPKernelApp

    # Or each cell would be written to the history of whoever runs the tests.
    arguments = [*arguments, "--HistoryManager.enabled=False"]
    # With its parent's number it stops when the tests do, however they end.
    IPKernelApp.launch_instance(arguments, parent_handle=os.getppid())


def launch_kernel(command, **options):
    """In place of jupyter_client's function of this name."""
    if command[:3] != [sys.executable, "-m", "ipykernel_launcher"]:
        return launcher.launch_kernel(command, **options)
    return Forked(_serve, command[3:], env=options["env"], cwd=options.get("cwd"))
