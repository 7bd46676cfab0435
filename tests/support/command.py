"""For tests of the command as a whole. Register one with dcs_command_test(NAME) in CMake."""
import json
import os
import socket
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

DCISCOPE = os.path.abspath(os.environ.get("DCISCOPE", "build/dciscope"))
PATIENCE = 240  # seconds; only a hang reaches it, even with sanitizers on a loaded machine


def run(*arguments, **options):
    """Runs dciscope to its end. The result's stdout and stderr are text; `input` is bytes."""
    options.setdefault("stdout", subprocess.PIPE)
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    done = subprocess.run([DCISCOPE, *map(str, arguments)], stderr=subprocess.PIPE,
                          timeout=PATIENCE, **options)
    done.stdout = (done.stdout or b"").decode()
    done.stderr = done.stderr.decode(errors="replace")
    return done


def records(text, kind=None):
    """The records of a JSON Lines text, or those of one type."""
    return [r for r in map(json.loads, text.splitlines()) if kind in (None, r["type"])]


def dci_keys(text):
    """What identifies each DCI of a JSON Lines text, in order."""
    return [(d["sfn"], d["subframe"], d["rnti"], d["bits"], d["hex"]) for d in records(text, "dci")]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what="a condition"):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.02)
    return value


class CommandTest(unittest.TestCase):
    """Gives each test a scratch `folder`, and ends the processes that it starts."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="dciscope-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def succeed(self, *arguments, **options):
        done = run(*arguments, **options)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done

    def refuse(self, status, pattern, *arguments, **options):
        """The command must exit with `status`, and a message that matches `pattern`."""
        done = run(*arguments, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertRegex(done.stderr, pattern)
        self.assertNotRegex(done.stderr, "Sanitizer|runtime error")
        return done

    def start(self, *arguments, **options):
        """A running dciscope, with binary pipes for its output and messages."""
        options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE,
                   "stderr": subprocess.PIPE, **options}
        process = subprocess.Popen([DCISCOPE, *map(str, arguments)], **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process
