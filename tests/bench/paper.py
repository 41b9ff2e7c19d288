"""The table of Kura, Urabe and Hasuo as examples/paper.tb has it, and glpsol on its linear half."""
import math
import re
from typing import NamedTuple

from measure import EXAMPLES, Bench, Failure, Result, Usage, expect

ANSWERED = ("proved", "assumed", "none")
GLPSOL_SECONDS = 10  # it can cycle for ever

_, LINEAR, _squares, _ = re.split(r"(?m)^# (?:Part a\)|Part b\)|The figure).*",
                                  (EXAMPLES / "paper.tb").read_text())
POLYNOMIAL = re.sub(r"(?m)^synth$", "", LINEAR) + _squares
PROGRAMS = re.findall(r"(?m)^load (\w+)", LINEAR)
PARAMS = {name: found[1] for name in PROGRAMS  # the first of each program, if it is a whole number
          if (found := re.search(r"(?m)^param (\w+) = \d+;", (EXAMPLES / f"{name}.pp").read_text()))}


class Cell(NamedTuple):
    program: str
    order: int
    upper: float | None


def cells(results: list[Result]) -> list[Cell]:
    expect(results, ANSWERED)
    return [Cell(result["program"], moment["order"], moment.get("upper"))
            for result in results for moment in result.get("moments", [])]


def run_glpsol(bench: Bench, file: str, cell: Cell) -> Usage:
    """Fails unless glpsol comes to the cell's value, or runs out of time."""
    usage, output = bench.execute("glpsol", "--lp", file, "--tmlim", str(GLPSOL_SECONDS))
    values = re.findall(r"(?:obj|Objective value) *= *(\S+)", output)
    if cell.upper is None:
        agrees = "NO PRIMAL FEASIBLE" in output
    else:
        agrees = "OPTIMAL" in output and math.isclose(float(values[-1]), cell.upper, rel_tol=1e-4)
    if not agrees and "TIME LIMIT" not in output:
        raise Failure(f"glpsol disagrees on {cell}: {' / '.join(output.splitlines()[-4:])}")
    return usage


def baseline(bench: Bench, table: list[Cell]) -> Usage:
    """The paper's formulation: a joint LP and a process for each cell. Writing the LPs is free."""
    files = {f"cell{index}.lp": cell for index, cell in enumerate(table)}
    bench.script(LINEAR + "".join(f"use {cell.program}; order {cell.order}; export joint {file}\n"
                                  for file, cell in files.items()))

    def once() -> Usage:
        runs = [run_glpsol(bench, file, cell) for file, cell in files.items()]
        return Usage(sum(run.seconds for run in runs), max(run.megabytes for run in runs))
    return bench.median(once)
