"""Discrete programs for the cases on tables."""

# Bundled examples, and the commands that set them up.
DEADLINES = ["coupon2", "coupon4", "walk_int", "walk_adversary", "ruin", "flush", "race", "miner",
             "quickselect", "two_sat", "backoff", "branching", "coupons", "coupons; param n 1000",
             "birthday", "bisect", "leader", "skip_list", "fair_die", "head_run", "lamps"]


def lattice(side: int) -> str:
    """Two players, until one has won `side` games: side^2 states without a cycle."""
    return (f"while a < {side} and b < {side} do tick(1);"
            " if prob(1/2) then a++ else b++ fi od")


def line(length: int) -> str:
    """A walk whose odds depend on the state: one long cycle."""
    return (f"x := {length // 2}; while x > 0 and x < {length} do tick(1);"
            f" if prob(({length} + x)/{3 * length}) then x++ else x-- fi od")


def square(side: int) -> str:
    """A fair walk from the middle of a square: side^2 states in one cycle."""
    return (f"x := {side // 2}; y := x; while x > 0 and x <= {side} and y > 0 and y <= {side} do"
            " tick(1); d := UnifInt(1, 4);"
            " if d = 1 then x++ elif d = 2 then x-- elif d = 3 then y++ else y-- fi od")


def scattered(size: int) -> str:
    """A random map, in which neighbouring states have nothing in common."""
    return (f"x := 1; while x > 0 do tick(1); x := (x*x + 7919*x + UnifInt(1, 4)*{size // 5})"
            f" mod {size} od")
