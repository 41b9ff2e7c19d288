"""Continuous programs for the cases on grids. All are bundled examples."""
import json
import os
import signal
import time
from pathlib import Path
from typing import NamedTuple, TextIO, cast

from measure import Bench, Failure, Usage, expect

ONE_DIMENSION = ["walk_real", "walk2d_variant", "settle", "queue", "uniform_sum", "buses", "threshold"]
TWO_DIMENSIONS = ["walk2d_demonic", "intro_walk", "disc_exit", "spiral", "busy_period"]


class Baseline(NamedTuple):
    """The deadline for 1e-6 as a first-order prototype in numpy enclosed it, and its upper side's time."""
    name: str
    lower: int
    upper: int
    seconds: float


BASELINES = [Baseline("walk_real", 821, 826, 1), Baseline("walk2d_variant", 2420, 2438, 4),
             Baseline("walk2d_demonic", 421, 458, 4), Baseline("intro_walk", 276, 332, 1),
             Baseline("disc_exit", 1842, 2367, 26)]


def deadline_job(name: str, unroll: float) -> str:
    return f"load {name}; set unroll {unroll:g}; deadline 1e-6"


def enclosure(bench: Bench, name: str, unroll: float) -> tuple[float, float]:
    answer = bench.script(deadline_job(name, unroll))[1][-2]
    return answer.get("lower", 0), answer["deadline"]


def least_unroll(bench: Bench, baseline: Baseline) -> float:
    """The least of a few budgets whose enclosure lies within the baseline's."""
    for unroll in (0.03, 0.1, 0.3, 1, 3, 10):
        lower, upper = enclosure(bench, baseline.name, unroll)
        if baseline.lower <= lower and upper <= baseline.upper:
            return unroll
    raise Failure(f"{baseline.name}: no budget reaches the baseline's enclosure")


def interrupted(bench: Bench, name: str, after: float) -> Usage:
    """The time from Ctrl-C to a proved answer, in a long search."""
    shell = bench.shell()
    try:
        shell.ask(f"load {name}", "set unroll 1000")
        cast(TextIO, shell.child.stdin).write("deadline 1e-6\n")
        time.sleep(after)
        pid = shell.child.pid
        start = time.perf_counter()
        os.kill(int(Path(f"/proc/{pid}/task/{pid}/children").read_text()), signal.SIGINT)
        answer = json.loads(cast(TextIO, shell.child.stdout).readline())
        seconds = time.perf_counter() - start
    finally:
        usage, _ = shell.finish()
    expect([answer | {"ok": True}])
    if answer.get("by") != "grid":
        raise Failure(f"{name}: Ctrl-C lost the grids")
    return Usage(seconds, usage.megabytes)
