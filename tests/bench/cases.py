"""What is measured, and the target of each figure."""
import os
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import TextIO, cast

import continuous
import contracting
import discrete
import generate
import paper
import recursive
import symbolic
from measure import Bench, Failure, Usage

MOST_MEGABYTES = 100
MOST_GROWTH = 15  # of time and memory, for a job ten times the size

LITERATURE = ["climb", "coupon_n", "disc_exit", "drain", "flush", "miner", "queue", "race", "ruin",
              "settle", "spiral", "triangle", "two_phase"]


@dataclass(frozen=True)
class Row:
    usage: Usage
    target: str = ""
    met: bool = True
    note: str = ""


# A case yields the label of each row, and the function that measures it.
Rows = Iterator[tuple[str, Callable[[], Row]]]
CASES: dict[str, Callable[[Bench], Rows]] = {}


def case(function: Callable[[Bench], Rows]) -> Callable[[Bench], Rows]:
    CASES[function.__name__] = function
    return function


def within(seconds: float, usage: Usage, note: str = "", megabytes: float = MOST_MEGABYTES) -> Row:
    return Row(usage, f"{seconds:g} s, {megabytes:g} MB",
               usage.seconds <= seconds and usage.megabytes <= megabytes, note)


def tenfold(bench: Bench, job: Callable[[int], str], size: int) -> Row:
    small, large = bench.proving(job(size)), bench.proving(job(10 * size))
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    return Row(large, f"{MOST_GROWTH} times", max(time, memory) <= MOST_GROWTH,
               f"{time:.1f} times the time and {memory:.1f} times the memory of {size}")


def load_generated(bench: Bench, statements: int, variables: int = 8) -> str:
    return "load " + bench.write("generated.pp", generate.program(statements, variables))


@case
def linear(bench: Bench) -> Rows:
    """The linear half of the paper's table, and glpsol on the paper's formulation of it."""
    def ours() -> Row:
        return within(0.06, bench.proving(paper.LINEAR, paper.ANSWERED))

    def theirs() -> Row:
        usage = paper.baseline(bench, paper.cells(bench.script(paper.LINEAR)[1]))
        ratio = usage.seconds / ours().usage.seconds
        return Row(usage, note=f"{ratio:.1f} times our time; floating point, unchecked")
    yield "21 cells in one process, checked", ours
    yield "baseline: glpsol, a process a cell", theirs


@case
def squares(bench: Bench) -> Rows:
    """The polynomial half of the paper's table, through CSDP."""
    yield "13 cells in one process, checked", lambda: within(
        2, bench.proving(paper.POLYNOMIAL, ("proved", "assumed")), "the paper: 1534 s")


@case
def step(bench: Bench) -> Rows:
    """The slowest change at the prompt, with its moments, on the table's programs."""
    def slowest(name: str, start: str, changes: list[str]) -> Row:
        return within(0.016, bench.changing([f"{start}; load {name}"], changes))
    for name in paper.PROGRAMS:
        yield f"{name}, order +1 up to 8", partial(slowest, name, "order 1", ["order +1"] * 7)
    for name in paper.PROGRAMS:
        yield f"{name}, degree +1 up to 4", partial(slowest, name, "degree 1", ["degree +1"] * 3)
    for order in (4, 8):
        for name, param in paper.PARAMS.items():
            yield f"{name}, a param at order {order}", partial(
                slowest, name, f"order {order}", [f"param {param} {value}" for value in (3, 4, 5)])


@case
def known(bench: Bench) -> Rows:
    """A question whose answer is known, in a running shell: the mean of 200."""
    def again(*commands: str) -> Row:
        usage = bench.answering(["load walk2d_demonic", *commands], [commands * 200])
        each = Usage(usage.seconds / 200, usage.megabytes)
        return within(0.001, each, f"{each.seconds * 1e3:.2f} ms")
    yield "the same question", partial(again, "deadline 1e-6")
    yield "from the worker's results", partial(again, "explain")


@case
def orders(bench: Bench) -> Rows:
    """High orders, from a cold start."""
    def up_to(name: str, order: int, seconds: float) -> Row:
        return within(seconds, bench.proving(f"load {name}; order {order}; synth"))
    for name, order, seconds in [("walk_int", 20, 0.3), ("walk_real", 20, 0.3),
                                 ("walk2d_demonic", 12, 3)]:
        yield f"{name}, orders 1 to {order}", partial(up_to, name, order, seconds)


@case
def generated(bench: Bench) -> Rows:
    """A generated program in 8 variables, at order 2."""
    def job(statements: int) -> str:
        return f"{load_generated(bench, statements)}; order 2; synth"
    yield "1000 statements", lambda: within(1, bench.proving(job(1000)))
    yield "1000 statements against 100", lambda: tenfold(bench, job, 100)


@case
def procedures(bench: Bench) -> Rows:
    """Chains of procedures at order 2, and recursive examples."""
    def job(chain: Callable[[int], str], count: int) -> str:
        return f"load {bench.write('chain.pp', chain(count))}; order 2; synth"

    def thousand(chain: Callable[[int], str]) -> Row:
        return within(2, bench.proving(job(chain, 1000)))

    def answer(commands: str) -> Row:
        return within(1, bench.proving(commands))
    for name, chain in [("coupons", generate.coupon_chain), ("walks", generate.walk_chain),
                        ("loops", generate.plain_chain)]:
        yield f"{name}, 1000 procedures", partial(thousand, chain)
        yield f"{name}, 1000 against 100", partial(tenfold, bench, partial(job, chain), 100)
    yield "quicksort, the mean", partial(answer, "load quicksort; mean")
    yield "forks, 8 orders by summaries", partial(
        answer, "load forks; set unroll off; order 8; synth")


@case
def calls(bench: Bench) -> Rows:
    """`deadline 1e-6` by tables of procedures, from a cold start and with the check."""
    def job(name: str, setup: str = "") -> str:
        if name in recursive.PROGRAMS:
            name = bench.write(f"{name}.pp", recursive.PROGRAMS[name])
        return f"load {name}; {setup}deadline 1e-6"

    def answer(name: str, seconds: float) -> Row:
        return within(seconds, bench.proving(job(name)))

    def large_quicksort() -> Row:
        usage = bench.proving(job("quicksort", "param n 1000; "))
        return within(2, usage, megabytes=250)
    for name in ("quicksort", "forks", "game_tree"):
        yield name, partial(answer, name, 0.1)
    for name in recursive.PROGRAMS:
        yield name, partial(answer, name, 1)
    yield "quicksort, n = 1000", large_quicksort


@case
def literature(bench: Bench) -> Rows:
    """Programs without annotations from the literature on cost analysis, at order 2."""
    def second_order(name: str) -> Row:
        return within(0.3, bench.proving(f"load {name}; order 2; synth"))
    return ((name, partial(second_order, name)) for name in LITERATURE)


@case
def tail(bench: Bench) -> Rows:
    """The first `tail` by every method, at order 4, once the moments are shown."""
    def first(name: str) -> Row:
        return within(0.1, bench.answering([f"load {name}", "order 4", "synth"], [["tail 1000"]]))
    return ((name, partial(first, name)) for name in [*paper.PROGRAMS, "climb", "race"])


@case
def drift(bench: Bench) -> Rows:
    """Multiplicative drift, from a cold start."""
    def job(name: str, question: str) -> str:
        if name in contracting.PROGRAMS:
            name = bench.write(f"{name}.pp", contracting.PROGRAMS[name])
        return f"load {name}; {question}"

    def answer(name: str, question: str) -> Row:
        return within(1, bench.proving(job(name, question)))

    def any_size(name: str) -> Row:
        small, large = (bench.proving(job(name, f"set unroll off; param n {n}; deadline 1e-6"))
                        for n in ("1e3", "1e18"))
        ratio = large.seconds / small.seconds
        return Row(large, "2 times", ratio <= 2, f"{ratio:.1f} times the time of n = 1e3")
    for name, question in [("coupons", "param n 1e6; deadline 1e-6"), ("bisect", "mean"),
                           ("skip_list", "param n 1e9; deadline 1e-6"), ("rumour", "deadline 1e-6"),
                           ("descent", "set unroll off; tail 101"),
                           ("switched", "set unroll off; tail 101"),
                           ("spiral", "set unroll off; deadline 1e-6")]:
        yield f"{name}, {question.split('; ')[-1]}", partial(answer, name, question)
    for name in ("coupons", "bisect", "skip_list", "rumour"):
        yield f"{name}, n = 1e18", partial(any_size, name)


@case
def formulas(bench: Bench) -> Rows:
    """Two moments as formulas with max and H, without tables, from a cold start."""
    def job(name: str, size: str) -> Usage:
        path = bench.write(f"{name}.pp", symbolic.program(name, size))
        return bench.proving(f"load {path}; set unroll off; order 2; synth")

    def answer(name: str) -> Row:
        return within(1, job(name, "50"))

    def any_size(name: str) -> Row:
        small, large = job(name, "1e3"), job(name, "1e18")
        ratio = large.seconds / small.seconds
        return Row(large, "2 times", ratio <= 2, f"{ratio:.1f} times the time of 1e3")
    for name in symbolic.PROGRAMS:
        yield name, partial(answer, name)
    for name in ("backlog", "laps", "coupons", "quicksort"):
        yield f"{name}, inputs of 1e18", partial(any_size, name)


@case
def grids(bench: Bench) -> Rows:
    """Grids of continuous programs: deadline 1e-6, from a cold start and with the check."""
    def deadline(name: str, unroll: float, seconds: float, megabytes: float) -> Row:
        usage = bench.proving(continuous.deadline_job(name, unroll))
        lower, upper = continuous.enclosure(bench, name, unroll)
        return within(seconds, usage, f"{lower:g} to {upper:g}", megabytes)

    def against(baseline: continuous.Baseline) -> Row:
        unroll = continuous.least_unroll(bench, baseline)
        usage = bench.proving(continuous.deadline_job(baseline.name, unroll))
        ratio = baseline.seconds / usage.seconds
        return Row(usage, "30 times", ratio >= 30,
                   f"{ratio:.1f} times the prototype's speed, at unroll {unroll:g}")

    def interrupt() -> Row:
        usage = continuous.interrupted(bench, "disc_exit", 2)
        return Row(usage, "0.2 s", usage.seconds <= 0.2)
    for name in continuous.ONE_DIMENSION:
        yield name, partial(deadline, name, 1, 0.1, MOST_MEGABYTES)
    for name in continuous.TWO_DIMENSIONS:
        yield name, partial(deadline, name, 1, 1, 200)
    for name in continuous.TWO_DIMENSIONS:
        yield f"{name}, unroll 100", partial(deadline, name, 100, 10, 1000)
    for baseline in continuous.BASELINES:
        yield f"{baseline.name}, the prototype's enclosure", partial(against, baseline)
    yield "Ctrl-C, with the best so far", interrupt


@case
def tables(bench: Bench) -> Rows:
    """Tables of discrete programs, from a cold start and with the check."""
    def job(text: str, question: str) -> str:
        return f"load {bench.write('discrete.pp', text)}; {question}"

    def deadlines(median: bool) -> Row:
        usages = sorted((bench.proving(f"load {name}; deadline 1e-6") for name in discrete.DEADLINES),
                        key=lambda usage: usage.seconds)
        usage = Usage(usages[len(usages) // 2 if median else -1].seconds,
                      max(usage.megabytes for usage in usages))
        seconds = 0.1 if median else 1
        return within(seconds, usage, megabytes=200)

    def mean(text: str) -> Row:
        usage = bench.proving(job(text, "order 1; mean"))
        return Row(usage, "2 s", usage.seconds <= 2)

    def wider(states: int) -> str:
        return job(discrete.square(round(states ** 0.5)), "exact 2000")

    def longer(deadline: int) -> str:
        return job(discrete.square(200), f"exact {deadline}")
    yield "deadline 1e-6, the median", partial(deadlines, True)
    yield "deadline 1e-6, the slowest", partial(deadlines, False)
    yield "mean of 1e6 states, no cycle", partial(mean, discrete.lattice(1000))
    yield "mean of 1e6 states, a line", partial(mean, discrete.line(1000000))
    yield "mean of 1e6 states, a square", partial(mean, discrete.square(1000))
    yield "ten times the transitions", partial(tenfold, bench, wider, 10000)
    yield "ten times the deadline", partial(tenfold, bench, longer, 500)


@case
def layers(bench: Bench) -> Rows:
    """The inner loop of a table's tail, in transitions a second."""
    def speed(text: str) -> Row:
        program = os.path.join(os.path.dirname(bench.tailbound), "tests", "bench", "layers")
        start = perf_counter()
        lines = subprocess.run([program, text], check=True, capture_output=True, text=True).stdout
        rates = {name: float(rate) / 1e9 for name, rate in (line.split(", ") for line in lines.splitlines())}
        note = ", ".join(f"{name} {rates[name]:.2f}e9" for name in ("scalar", "one core", "two cores"))
        return Row(Usage(perf_counter() - start, 0), "1e9 a second", rates["two cores"] >= 1,
                   f"{note}; memory at {rates['bytes']:.0f} GB/s allows the scalar form "
                   f"{rates['scalar limit']:.2f}e9")
    yield "a square of 1e4 states", partial(speed, discrete.square(100))
    yield "a square of 1e6 states", partial(speed, discrete.square(1000))
    yield "a line of 1e6 states, varying odds", partial(speed, discrete.line(1000000))
    yield "a random map of 1e6 states", partial(speed, discrete.scattered(1000003))


@case
def simulate(bench: Bench) -> Rows:
    """Steps a second on one core."""
    def speed(name: str, scheduler: str) -> Row:
        commands = f"load {name}; simulate 1000000 {scheduler}"
        steps = next(result["steps"] for result in bench.script(commands)[1] if "steps" in result)
        usage = bench.proving(commands)
        rate = steps / usage.seconds / 1e6
        return Row(usage, "50e6 steps/s", rate >= 50, f"{rate:.0f}e6 steps/s")
    for name, scheduler in [("walk_int", "random"), ("walk_real", "random"), ("coupon4", "random"),
                            ("walk2d_demonic", "random"), ("walk2d_demonic", "greedy")]:
        yield f"{name}, 1e6 runs, {scheduler}", partial(speed, name, scheduler)


@contextmanager
def virtual_display() -> Iterator[str]:
    with subprocess.Popen(["Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp"], text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield ":" + cast(TextIO, server.stdout).readline().strip()
        finally:
            server.terminate()


@case
def live(bench: Bench) -> Rows:
    """The slowest of five changes, from the command to its finished plot."""
    def redraw(options: str, name: str = "walk_int", change: str = "param down 0.6{}",
               **env: str) -> Row:
        # The plot is drawn before the next command is read.
        steps = [[change.format(value), "programs"] for value in range(4, 9)]
        return within(0.1, bench.answering([f"load {name}", "order 3", f"live on {options}",
                                            "programs"], steps, **env))

    def in_window() -> Row:
        with virtual_display() as display:
            shell = bench.shell(DISPLAY=display)
            if '"window"' not in shell.finish("load walk_int\nplot\n")[1]:
                raise Failure("this gnuplot opens no window")
            return redraw("", DISPLAY=display)
    yield "in the terminal", partial(redraw, "terminal")
    yield "in a window, under Xvfb", in_window
    yield "to an SVG file", partial(redraw, "to live.svg")
    yield "to a PNG file", partial(redraw, "to live.png")
    for name in paper.PROGRAMS:
        yield f"{name}, orders 4 to 8", partial(redraw, "terminal", name, "order {}")


@case
def scaling(bench: Bench) -> Rows:
    """Jobs of ten times the usual size, against the usual size."""
    def verify(statements: int) -> str:
        bench.script(f"{load_generated(bench, statements)}; order 2; export certificate proof.json")
        return "verify proof.json"

    jobs: list[tuple[str, int, Callable[[int], str]]] = [
        ("load {} statements", 1000, lambda n: load_generated(bench, n)),
        ("synth, {} statements", 1000, lambda n: f"{load_generated(bench, n)}; order 2; synth"),
        ("synth, {} variables", 3, lambda n: f"{load_generated(bench, 200, n)}; order 2; synth"),
        ("synth, a start of {} digits", 9,
         lambda n: f"load walk_real; param start {'7' * n}; synth"),
        ("verify, {} statements", 100, verify),
        ("simulate {} runs", 100000, lambda n: f"load walk_real; simulate {n}"),
        ("exact, to a deadline of {}", 1000, lambda n: f"load ruin; exact {n}"),
        ("save and open {} programs", 10,
         lambda n: "".join(f"load race as p{i}\n" for i in range(n)) + "save s.json; open s.json"),
    ]
    for label, size, job in jobs:
        yield label.format(10 * size), partial(tenfold, bench, job, size)


@case
def session(bench: Bench) -> Rows:
    """The shell's own memory over 10000 commands."""
    def long(settings: int, allowance: float) -> Row:
        shell = bench.shell()
        sizes = []
        try:
            for i in range(1000):
                shell.ask("load walk_int", "order 2", f"param start {1 + i % settings}", "synth",
                          "tail 400", "pin old", "order +1", "undo", "drop old", "drop walk_int")
                sizes.append(shell.resident_megabytes())
        finally:
            usage, _ = shell.finish()
        return Row(usage, f"+{allowance:g} MB", sizes[-1] - sizes[99] <= allowance,
                   f"{sizes[99]:.1f} MB after 1000 commands, {sizes[-1]:.1f} MB after 10000")
    yield "10000 commands on 50 settings", partial(long, 50, 1)
    # Proofs are kept for reuse, up to the limit of 32 MiB.
    yield "10000 commands on ever new settings", partial(long, 1000, 40)
