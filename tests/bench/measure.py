"""Times tailbound and other programs from outside, as a user meets them."""
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO, cast

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"

Result = dict[str, Any]


class Failure(Exception):
    """A case gave no answer, or a wrong one, so its time would mean nothing."""


@dataclass(frozen=True, order=True)
class Usage:
    seconds: float
    megabytes: float


def expect(results: Iterable[Result], statuses: Sequence[str] = ("proved",)) -> None:
    """Fails unless every command worked, and every bound has one of these statuses."""
    for result in results:
        if not result["ok"]:
            raise Failure(f"{result['command']}: {result['error']}")
        for bound in [result, *result.get("moments", [])]:
            if "status" in bound and bound["status"] not in statuses:
                order = f" at order {bound['order']}" if "order" in bound else ""
                raise Failure(f"{result.get('program')}: {bound['status']}{order}")


class Process:
    """A program under GNU time, which gives the peak memory of it or its largest descendant.

    Python's own wait4 would not do: a child's peak starts at the size of its parent.
    """

    def __init__(self, command: Sequence[str], folder: Path, env: dict[str, str]) -> None:
        self.report = tempfile.NamedTemporaryFile("r", dir=folder)
        self.started = time.perf_counter()
        self.child = subprocess.Popen(["time", "-f", "%M", "-o", self.report.name, *command],
                                      cwd=folder, env=env, text=True, bufsize=1,
                                      stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def finish(self, last_input: str = "") -> tuple[Usage, str]:
        """Closes its input, and returns what it used and the rest of its output."""
        output, _ = self.child.communicate(last_input)
        seconds = time.perf_counter() - self.started
        with self.report:
            return Usage(seconds, int(self.report.read().split()[-1]) * 1024 / 1e6), output


class Shell(Process):
    """An interactive tailbound with --json. It autosaves, as it does for a person."""

    def ask(self, *commands: str) -> float:
        """The seconds until the last of these commands is answered."""
        start = time.perf_counter()
        for command in commands:
            cast(TextIO, self.child.stdin).write(command + "\n")
            line = cast(TextIO, self.child.stdout).readline()
            if not line:
                raise Failure(f"the shell ended at '{command}'")
            expect([json.loads(line)])
        return time.perf_counter() - start

    def resident_megabytes(self) -> float:
        pid = int(Path(f"/proc/{self.child.pid}/task/{self.child.pid}/children").read_text())
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


class Prompt(Process):
    """An interactive tailbound as a person has it: it shows new moments after each change."""

    def change(self, command: str) -> float:
        """The seconds until it takes the next command."""
        start = time.perf_counter()
        cast(TextIO, self.child.stdin).write(f"{command}\nset display\n")
        lines = []
        for line in cast(TextIO, self.child.stdout):
            if line.startswith("  display"):
                break
            lines.append(line)
        if not any("oments" in line for line in lines):
            raise Failure(f"no moments after '{command}'")
        return time.perf_counter() - start


class Bench:
    """Runs programs in a folder of its own."""

    REPEATING_SECONDS = 5.0

    def __init__(self, tailbound: Path, folder: Path, repeats: int) -> None:
        self.tailbound = str(tailbound)
        self.folder = folder
        self.repeats = repeats
        self.env = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
        self.env.update(XDG_STATE_HOME=str(folder), TAILBOUND_EXAMPLES=str(EXAMPLES), LC_ALL="C")

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text)
        return name

    def execute(self, *command: str) -> tuple[Usage, str]:
        return Process(command, self.folder, self.env).finish()

    def script(self, commands: str) -> tuple[Usage, list[Result]]:
        """One new process, from its start to its end."""
        script = self.write("job.tb", f"set timeout 120\n{commands}\nquit\n")
        usage, output = self.execute(self.tailbound, "--json", "-f", script)
        results = [json.loads(line) for line in output.splitlines()]
        if not results or results[-1]["command"] != "quit":
            expect(results[-1:])
            raise Failure("tailbound ended before its script did")
        return usage, results

    def shell(self, **env: str) -> Shell:
        return Shell([self.tailbound, "--json", "-i"], self.folder, self.env | env)

    def median(self, measure: Callable[[], Usage]) -> Usage:
        """The median time and the largest peak. A slow measurement is repeated less often."""
        end = time.perf_counter() + self.REPEATING_SECONDS
        runs = [measure()]
        while len(runs) < self.repeats and time.perf_counter() < end:
            runs.append(measure())
        return Usage(sorted(runs)[len(runs) // 2].seconds, max(run.megabytes for run in runs))

    def proving(self, commands: str, statuses: Sequence[str] = ("proved",)) -> Usage:
        """What a script takes, if its bounds have these statuses."""
        def once() -> Usage:
            usage, results = self.script(commands)
            expect(results, statuses)
            return usage
        return self.median(once)

    def changing(self, before: Sequence[str], changes: Sequence[str]) -> Usage:
        """The slowest of some changes at the prompt."""
        def once() -> Usage:
            prompt = Prompt([self.tailbound, "-i"], self.folder, self.env)
            try:
                seconds = [prompt.change(command) for command in [*before, *changes]]
            finally:
                usage, _ = prompt.finish()
            return Usage(max(seconds[len(before):]), usage.megabytes)
        return self.median(once)

    def answering(self, before: Sequence[str], steps: Sequence[Sequence[str]],
                  **env: str) -> Usage:
        """The slowest of some steps in one shell, each a few commands."""
        def once() -> Usage:
            shell = self.shell(**env)
            try:
                shell.ask(*before)
                slowest = max(shell.ask(*step) for step in steps)
            finally:
                usage, _ = shell.finish()
            return Usage(slowest, usage.megabytes)
        return self.median(once)
