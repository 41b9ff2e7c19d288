"""Prints the time and peak memory of each case beside its target.

A time is the median wall-clock time of the repeats, and includes the start of the process unless
the case is about a running shell. Memory is the peak resident size of the largest process. The
exit status is 1 if a row could not be measured; a missed target is only marked.
"""
import argparse
import os
import platform
import re
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from cases import CASES, Row
from measure import EXAMPLES, Bench, Failure


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="cases:\n" + "\n".join(f"  {name:11} {run.__doc__}" for name, run in CASES.items()))
    parser.add_argument("cases", nargs="*", metavar="CASE[:TEXT]", default=list(CASES),
                        help="run only this case, or only its rows that contain TEXT")
    parser.add_argument("--repeats", type=int, default=5, help="default: 5, fewer for slow rows")
    parser.add_argument("--tailbound", type=Path, default=EXAMPLES.parent / "build" / "tailbound")
    arguments = parser.parse_args()
    for name in arguments.cases:
        if name.partition(":")[0] not in CASES:
            parser.error(f"there is no case '{name}'; the cases are {', '.join(CASES)}")
    if not arguments.tailbound.is_file():
        parser.error(f"there is no {arguments.tailbound}; build it first")
    for program, package in [("time", "time"), ("glpsol", "glpk-utils")]:
        if not shutil.which(program):
            parser.error(f"the benchmark needs {program} (Debian: {package})")
    return arguments


def machine() -> str:
    facts = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", facts.read_text()) if facts.exists() else None
    return (f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
            f"load {os.getloadavg()[0]:.2f}")


def report(label: str, measure: Callable[[], Row]) -> str:
    """Prints a row, and returns its verdict."""
    try:
        row = measure()
    except (Failure, OSError) as failure:
        print(f"  {label:36} FAILED: {failure}", flush=True)
        return "failed"
    verdict = "" if not row.target else "met" if row.met else "MISSED"
    print(f"  {label:36} {row.usage.seconds:7.3f} s {row.usage.megabytes:5.0f} MB  "
          f"{row.target:15} {verdict:6}  {row.note}".rstrip(), flush=True)
    return verdict.lower()


def main() -> int:
    arguments = read_arguments()
    verdicts: Counter[str] = Counter()
    print(f"{machine()}\n\n{'':38} {'time':>9} {'peak':>8}  target")
    with tempfile.TemporaryDirectory(prefix="tailbound-bench-") as folder:
        bench = Bench(arguments.tailbound.resolve(), Path(folder), arguments.repeats)
        for choice in arguments.cases:
            name, _, text = choice.partition(":")
            print(f"{name}: {CASES[name].__doc__}", flush=True)
            verdicts.update(report(label, measure)
                            for label, measure in CASES[name](bench) if text in label)
    print(f"\n{verdicts['met']} targets met, {verdicts['missed']} missed, "
          f"{verdicts['failed']} rows failed")
    return int(verdicts["failed"] > 0 or not verdicts)


if __name__ == "__main__":
    sys.exit(main())
