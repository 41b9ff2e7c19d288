"""Runs tailbound as a user does, in a folder of its own."""
import json
import os
import shutil
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
TOP = HERE.parent.parent
TAILBOUND = os.environ.get("TAILBOUND", str(TOP / "build" / "tailbound"))
PATIENCE = 60  # seconds; only a test that fails waits this long

# The moments of examples/walk_int.pp. T = 4N, where N is the time of first passage from 1 to 0.
WALK_MOMENTS = [20, 2320, 691520, 340107520]

COIN = "while heads < 1 do\n  if prob(1/2) then heads := 1 fi;\n  tick(1)\nod\n"
COIN_MOMENTS = [2, 6, 26, 150]  # of the geometric distribution: twice the ordered Bell numbers


def uppers(result):
    return [moment.get("upper") for moment in result["moments"]]


def statuses(result):
    return [moment["status"] for moment in result["moments"]]


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except OSError:
        return False


def children_of(pid):
    found = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, text=True)
    return [int(word) for word in found.stdout.split()]


class ShellTest(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(prefix="shell-test-")).resolve()
        self.addCleanup(shutil.rmtree, self.folder, ignore_errors=True)
        self.temporary = self.folder / "tmp"
        self.temporary.mkdir()
        self.state = self.folder / "state" / "tailbound"
        self.env = {name: value for name, value in os.environ.items()
                    if name not in ("DISPLAY", "WAYLAND_DISPLAY", "NO_COLOR", "VISUAL", "TMUX")}
        self.env.update(HOME=str(self.folder), XDG_STATE_HOME=str(self.state.parent),
                        TMPDIR=str(self.temporary), TAILBOUND_EXAMPLES=str(TOP / "examples"),
                        LC_ALL="C.UTF-8", EDITOR="true")

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def read(self, name):
        return (self.folder / name).read_text()

    def install(self, name, script):
        """Puts a shell script first on PATH."""
        self.write(f"bin/{name}", f"#!/bin/sh\n{script}\n").chmod(0o755)
        self.env["PATH"] = f"{self.folder}/bin:{os.environ['PATH']}"

    def run_tailbound(self, *arguments, stdin="", status=0, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        done = subprocess.run([TAILBOUND, *arguments], cwd=self.folder, env=self.env, timeout=PATIENCE,
                              input=stdin if isinstance(stdin, bytes) else stdin.encode(), **options)
        done.stdout, done.stderr = (done.stdout or b"").decode(), (done.stderr or b"").decode()
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done

    def start(self, *arguments):
        """A running tailbound, on pipes."""
        process = subprocess.Popen([TAILBOUND, *arguments], cwd=self.folder, env=self.env, text=True,
                                   bufsize=1, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def ask(self, process, command):
        """The result of a command, from a process that was started with --json."""
        process.stdin.write(command + "\n")
        return json.loads(process.stdout.readline())

    def results(self, *arguments, **options):
        """The JSON results of a run."""
        done = self.run_tailbound("--json", *arguments, **options)
        self.assertEqual(done.stderr, "")
        return [json.loads(line) for line in done.stdout.splitlines()]

    def last(self, commands, status=0):
        return self.results("-c", commands, status=status)[-1]

    def each(self, *commands):
        """A result for each command, going on after a failure."""
        return self.results("-i", stdin="".join(command + "\n" for command in commands))

    def transcript(self, *commands):
        """What a terminal would show."""
        return self.run_tailbound("-i", stdin="".join(command + "\n" for command in commands),
                                  stderr=subprocess.STDOUT).stdout

    def wait_until(self, condition, describe=str):
        end = time.monotonic() + PATIENCE / 4
        while not (value := condition()):
            if time.monotonic() > end:
                self.fail(f"gave up waiting\n{describe()}")
            time.sleep(0.02)
        return value
