"""Seeded programs of any size, all of whose moments are finite.

A program is a sequence of phases: assignments, draws, coins, tests of the data, and small loops.
The variables are shared by all phases, so facts and dependencies reach from one to the next.
"""
import random
from typing import NamedTuple


class Code(NamedTuple):
    text: str
    statements: int


def sequence(*parts: Code) -> Code:
    return Code(";\n".join(part.text for part in parts), sum(part.statements for part in parts))


def indented(code: Code) -> str:
    return "  " + code.text.replace("\n", "\n  ")


def branch(condition: str, yes: Code, no: Code | None = None) -> Code:
    otherwise = f"else\n{indented(no)}\n" if no else ""
    return Code(f"if {condition} then\n{indented(yes)}\n{otherwise}fi",
                1 + yes.statements + (no.statements if no else 0))


def loop(condition: str, *parts: Code) -> Code:
    body = sequence(*parts)
    return Code(f"while {condition} do\n{indented(body)}\nod", 1 + body.statements)


def assign(name: str, value: object) -> Code:
    return Code(f"{name} := {value}", 1)


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def number(self, low: int, high: int) -> int:
        """Only random() gives the same values in every release of Python."""
        return low + int(self.random.random() * (high - low + 1))

    def pick(self, *options: str) -> str:
        return options[self.number(0, len(options) - 1)]

    def take(self, names: list[str]) -> tuple[str, list[str]]:
        """One of the names, and the others."""
        name = self.pick(*names)
        return name, [other for other in names if other != name]

    def coin(self) -> str:
        return f"prob({self.pick('1/2', '1/3', '3/4', '0.1', '0.6')})"

    def simple(self, names: list[str]) -> Code:
        v, w, k = self.pick(*names), self.pick(*names), self.number(1, 9)
        return assign(v, self.pick(f"{k}", f"{v} + {k}", f"{v} - 1", f"{w} + {k}", f"{v} + {w}",
                                   f"UnifInt(0, {k})", "Bernoulli(1/2)", f"Unif(0, {k})"))

    def plain(self, names: list[str], depth: int = 0) -> Code:
        """A statement without loops."""
        kind = self.number(0, 9)
        if kind < 6 or depth == 2:
            return self.simple(names)
        v, others = self.take(names)
        test = self.pick(f"{v} > {self.number(0, 9)}", f"{v} <= {self.pick(*others or ['0'])}")
        return branch(self.coin() if kind < 8 else test, self.plain(names, depth + 1),
                      self.plain(names, depth + 1) if self.number(0, 1) else None)

    def repetition(self, names: list[str]) -> Code:
        """A loop whose body leaves its counters alone."""
        i, rest = self.take(names)
        j, data = self.take(rest)
        n = self.number(2, 12)
        down, up, work = assign(i, f"{i} - 1"), assign(i, f"{i} + 1"), self.plain(data, 1)
        kinds = [
            [assign(i, 0), loop(f"{i} < {n}", work, up)],
            [assign(i, f"UnifInt(1, {n})"), loop(f"{i} > 0", work, branch(self.coin(), down))],
            [assign(i, n), loop(f"{i} > 0", branch("prob(3/4)", down, up), work)],
            [assign(i, 0), loop(f"{i} < {n}", assign(j, "Unif(0, 2)"), assign(i, f"{i} + {j}"))],
            [loop(self.coin(), work)],
            [assign(i, n), loop(f"{i} > 0", assign(j, 0),
                                loop(f"{j} < 3", assign(j, f"{j} + 1"), work), down)],
        ]
        return sequence(*kinds[self.number(0, len(kinds) - 1)])


def program(statements: int, variables: int = 8, seed: int = 1) -> str:
    """Exactly that many statements, counting each `if` and `while`, in 3 or more variables."""
    generator = Generator(seed)
    names = [f"x{i}" for i in range(1, variables + 1)]
    phases = [assign(name, generator.number(0, 9)) for name in names]
    left = statements - variables
    while left > 0:
        phase = generator.plain(names) if generator.number(0, 5) else generator.repetition(names)
        if phase.statements <= left:
            phases.append(phase)
            left -= phase.statements
    return sequence(*phases).text + "\n"


def coupon_chain(count: int) -> str:
    """A coupon collector with a procedure for each number of coupons, which calls itself until it
    finds a new one."""
    def procedure(have: int) -> str:
        onward = f"have{have + 1}()" if have + 1 < count else "skip"
        return (f"proc have{have}() do tick(1); "
                f"if prob({count - have}/{count}) then {onward} else have{have}() fi od\n")
    return "".join(map(procedure, range(count))) + "have0()\n"


def walk_chain(count: int) -> str:
    """Random walks by recursion on one global. Each pays on the way back, and starts the next."""
    def procedure(index: int) -> str:
        onward = f"x := {1 + index % 5}; walk{index + 1}()" if index + 1 < count else "skip"
        return (f"proc walk{index}() do\n"
                f"  if x > 0 then\n"
                f"    if prob(3/4) then x-- else x++ fi; walk{index}(); tick(1)\n"
                f"  else {onward} fi\n"
                f"od\n")
    return "global x;\n" + "".join(map(procedure, range(count))) + "x := 3; walk0()\n"


def plain_chain(count: int) -> str:
    """Procedures without recursion, each of which runs a loop and calls the next."""
    def procedure(index: int) -> str:
        onward = f"; step{index + 1}(n)" if index + 1 < count else ""
        return (f"proc step{index}(n) do i := n; "
                f"while i > 0 do tick(1); if prob(1/2) then i-- fi od{onward} od\n")
    return ("input int n = 5 where n >= 0;\n" + "".join(map(procedure, range(count)))
            + "step0(n)\n")


if __name__ == "__main__":
    import sys
    print(program(*map(int, sys.argv[1:] or ["1000"])), end="")
