"""Formulas with max and H: textbook answers, random programs against the truth at other inputs than
the given ones, and forged certificates.

A random program is built as text and as a function on distributions at once, so the oracle shares
nothing with tailbound. TEST_SEEDS=FIRST-LAST takes other seeds."""
import copy
import json
import math
import os
import random
import re
import unittest
from collections import defaultdict
from fractions import Fraction

from support import ShellTest

NAMES = "xyz"
MOST_ROUNDS = 60  # of a loop; a run that goes on longer counts with its cost so far
NEGLIGIBLE = 1e-7  # and so does a state that is less likely than this
MOST_VISITS = 20000  # of states to loop heads, in all


def harmonic(x):
    return sum(1 / k for k in range(1, math.floor(x) + 1))


def evaluate(formula, **values):
    functions = {"max": max, "ln": math.log, "H": harmonic, "__builtins__": {}}
    return eval(formula.replace("^", "**"), functions, values)


class Oracle:
    """Runs statements on a map from states to the triple Pr(state), E[T; state], E[T^2; state]."""

    def __init__(self):
        self.stopped = [0, 0, 0]
        self.visits = 0

    def moments(self, statement, state):
        """Lower bounds on E[T] and E[T^2]."""
        self.stop(statement(self, {state: (1, 0, 0)}))
        return self.stopped[1:]

    def stop(self, states):
        for mass in states.values():
            self.stopped = [a + b for a, b in zip(self.stopped, mass)]


def merged(parts):
    total = defaultdict(lambda: (0, 0, 0))
    for state, chance, (p, first, second) in parts:
        if chance > 0:
            old = total[state]
            total[state] = (old[0] + chance * p, old[1] + chance * first, old[2] + chance * second)
    return total


def function_of(text):
    return eval("lambda x, y, z: " + re.sub(r" = ", " == ", text).replace(" div ", " // "))


def assign(name, text, law):
    """`law` gives the pairs of a value and its probability, from the state."""
    at = NAMES.index(name)
    return f"{name} := {text}", lambda oracle, states: merged(
        (state[:at] + (value,) + state[at + 1:], chance, mass)
        for state, mass in states.items() for value, chance in law(*state))


def let(name, text):
    value = function_of(text)
    return assign(name, text, lambda *state: [(value(*state), 1)])


def uniform(name, base, low, high):
    start, first, last = function_of(base), function_of(low), function_of(high)

    def law(*state):
        values = range(first(*state), last(*state) + 1)
        return [(start(*state) + value, 1 / len(values)) for value in values]
    return assign(name, f"{base} + UnifInt({low}, {high})", law)


def tick(text):
    cost = function_of(text)

    def run(oracle, states):
        return {state: (p, first + cost(*state) * p, second + cost(*state) * (2 * first + cost(*state) * p))
                for state, (p, first, second) in states.items()}
    return f"tick({text})", run


def block(*statements):
    def run(oracle, states):
        for _, statement in statements:
            states = statement(oracle, states)
        return states
    return "; ".join(text for text, _ in statements) or "skip", run


def branch(text, chance, then, otherwise=block()):
    """`chance` is that of the first branch: for a test 0 or 1, and for `*` what one scheduler does."""
    def run(oracle, states):
        parts = [then[1](oracle, merged((s, chance(*s), mass) for s, mass in states.items())),
                 otherwise[1](oracle, merged((s, 1 - chance(*s), mass) for s, mass in states.items()))]
        return merged((state, 1, mass) for part in parts for state, mass in part.items())
    return f"if {text} then {then[0]} else {otherwise[0]} fi", run


def when(test, *branches):
    return branch(test, function_of(test), *branches)


def toss(chance, *branches):
    return branch(f"prob({chance})", function_of(chance), *branches)


def loop(test, body):
    holds = function_of(test)

    def run(oracle, states):
        done = []
        for _ in range(MOST_ROUNDS):
            done += [(state, 1, mass) for state, mass in states.items() if not holds(*state)]
            states = {state: mass for state, mass in states.items() if holds(*state)}
            oracle.visits += len(states)
            if not states or oracle.visits > MOST_VISITS:
                break
            oracle.stop({state: mass for state, mass in states.items() if mass[0] < NEGLIGIBLE})
            states = body[1](oracle, {s: mass for s, mass in states.items() if mass[0] >= NEGLIGIBLE})
        oracle.stop(states)
        return merged(done)
    return f"while {test} do {body[0]} od", run


def random_descent(rng, v, others):
    """A statement that tends to lower v, which is positive if the loop tests it against 0."""
    w = rng.choice(others)
    down = let(v, f"{v} - {rng.choice([1, 1, 2, 3])}")
    return rng.choice([
        down,
        toss(rng.choice(["1/2", "3/4"]), down),
        toss("4/5", down, let(v, f"{v} + 1")),
        uniform(v, v, str(rng.choice([-2, -3, -9])), str(rng.choice([0, 1]))),
        branch("*", lambda *state: sum(state) % 2, down, toss("1/2", down)),
        when(f"{w} > 0", toss("2/3", let(w, f"{w} - 1")), down),
        when(f"{v} > 0", uniform(v, "0", "0", f"{v} - 1"), down),
        block(when(f"{v} > 0", toss(f"1/{v}", tick("2"))), down),
        when(f"{v} > 0", let(v, f"{v} div 2"), down),
        when(f"{v} > 0 and {w} >= {v}", toss(f"{v}/{w}", let(v, f"{v} - 1")), down),
    ])


def random_filler(rng, free):
    v, w = rng.choice(free), rng.choice(NAMES)
    return rng.choice([
        let(v, f"{v} + 1"), let(v, w), let(v, f"{w} - 1"), let(v, f"{v} + {w}") if v != w else tick("2"),
        toss("1/3", let(v, f"{v} + 2")), uniform(v, v, "-4", "5"), tick(f"max({w}, 0)"),
        when(f"{w} > {rng.randint(-1, 2)}", tick("1")),
        block(uniform(v, "0", "0", "11"), when(f"{rng.choice([1, 2, -3])}*{v} {rng.choice(['>', '=', '<='])} {w}", tick("3"))),
    ])


def random_loop(rng, free, depth):
    """It changes only the free variables."""
    v = rng.choice(free)
    others = [w for w in free if w != v]
    limit = rng.choice(["0", "0", "0", "1", "-2", *(w for w in NAMES if w not in free)])
    body = [tick("1")] if rng.random() < 0.8 else []
    if others and rng.random() < 0.5:
        body.append(random_filler(rng, others))
    if others and depth > 0 and rng.random() < 0.4:
        body.append(random_loop(rng, others, depth - 1))
    step = random_descent(rng, v, others) if others else toss("1/2", let(v, f"{v} - 1"))
    body.insert(rng.choice([0, len(body)]), step)
    return loop(f"{v} {rng.choice(['>', '>', '>='])} {limit}", block(*body))


def random_program(rng):
    parts = [random_filler(rng, NAMES)] if rng.random() < 0.3 else []
    parts += [random_loop(rng, rng.sample(NAMES, rng.choice([2, 3])), 1) for _ in range(rng.choice([1, 1, 2]))]
    text, run = block(tick("0"), *parts)
    least = [rng.choice([None, None, None, 0, 1]) for _ in NAMES]
    inputs = "".join(f"input int {name} = {rng.randint(1, 30)} where {'true' if low is None else f'{name} >= {low}'};\n"
                     for name, low in zip(NAMES, least))
    return inputs + text, run, least


def seeds(usual):
    first, _, last = os.environ.get("TEST_SEEDS", f"0-{usual - 1}").partition("-")
    return range(int(first), int(last or first) + 1)


DEBT = "input int x = 24 where true;\nwhile x > 0 do tick(1); if prob(3/4) then x-- else x++ fi od"
COUPONS = "input int n = 50 where n >= 1;\nwhile held < n do tick(1); if prob((n - held)/n) then held++ fi od"
SIGNED = "input int x = 9 where true; input int y = 4 where true;\n"
SIZE = "input int n = 40 where n >= 1;\n"
QUICKSORT = SIZE + "proc sort(k) do if k > 1 then tick(k - 1); r := UnifInt(0, k - 1); sort(r); sort(k - 1 - r) fi od sort(n)"


class Formulas(ShellTest):
    def moments(self, text, order=1, *commands):
        self.write("p.pp", text)
        commands = ("set unroll off", f"order {order}", *commands, "synth")
        return self.results("-i", "p.pp", stdin="".join(command + "\n" for command in commands))[-1]["moments"]

    def formula(self, text, *commands):
        return self.moments(text, 1, *commands)[0].get("formula")

    def test_textbook_answers(self):
        for text, expected in [
                (DEBT, "2*max(0, x)"),
                (SIGNED + "for i := 1 to x do for j := 1 to y do tick(1) od od", "max(0, x)*max(0, y)"),
                (SIGNED + "while x > 0 do tick(1); x -= Bernoulli(1/3) od; while y < 0 do tick(1); y++ od",
                 "3*max(0, x) + max(0, -y)"),
                (SIGNED + "k := x; while k < y do tick(1); k += Bernoulli(1/2) od", "2*max(0, y - x)"),
                (COUPONS, "n*H(n)"),
                (SIZE + "for i := 1 to n do tick(Geom(i/n)) od", "n*H(n)"),
                (SIZE + "while held < n do tick(1); if UnifInt(1, n) > held then held++ fi od", "n*H(n)"),
                (SIZE + "i := 1; while i < n do tick(1); if prob(i*(n - i)/n^2) then i++ fi od", "2*n*H(n - 1)"),
                (SIZE + "for i := 1 to n do if prob(1/i) then tick(1) fi od", "H(n)"),
                (SIZE + "while n > 0 do tick(1); n := UnifInt(0, n - 1) od", "H(n)"),
                (QUICKSORT, "2*(n + 1)*H(n) - 4*n")]:
            with self.subTest(text):
                self.assertEqual(self.formula(text), expected)

    def test_higher_orders(self):
        """Each of the x steps down takes a time with the mean 2 and the variance 6. The number of records
        among n has the mean H(n), and the variance H(n) less the sum of 1/k^2."""
        self.assertEqual(self.moments(DEBT, 2)[1]["formula"], "2*max(0, x)*(2*max(0, x) + 3)")
        second = self.moments(SIZE + "while n > 0 do tick(1); n := UnifInt(0, n - 1) od", 2)[1]["formula"]
        for n in (1, 2, 7, 1000):
            truth = harmonic(n)**2 + harmonic(n) - sum(1 / k**2 for k in range(1, n + 1))
            self.assertTrue(truth <= evaluate(second, n=n) + 1e-9 <= truth + 1.65, (n, second))

    def test_second_moment_of_quicksort(self):
        """The variance is 7n^2 - 4(n + 1)^2 H2(n) - 2(n + 1)H(n) + 13n, where H2 sums 1/k^2."""
        formula = self.moments(QUICKSORT, 2)[1]["formula"]
        for n in (*range(1, 30), 10000):
            squares = sum(1 / k**2 for k in range(1, n + 1))
            variance = 7 * n**2 - 4 * (n + 1)**2 * squares - 2 * (n + 1) * harmonic(n) + 13 * n
            truth = (2 * (n + 1) * harmonic(n) - 4 * n)**2 + variance
            self.assertTrue(truth - 1e-6 <= evaluate(formula, n=n) <= truth + 4 * n**2, (n, formula))

    def test_real_steps(self):
        """By Wald's identity the mean is x plus the mean overshoot, for a mean step of 1."""
        for step, overshoot in (("Unif(-1, 3)", 3), ("Exp(1)", 10), ("Norm(1, 1)", 10)):
            formula = self.formula(f"input x = 1000 where true; while x > 0 do tick(1); x -= {step} od")
            self.assertEqual(evaluate(formula, x=-100), 0)
            for x in (0.5, 3, 1e6):
                self.assertTrue(max(x, 1) <= evaluate(formula, x=x) <= 1.2 * (x + overshoot), (x, formula))

    def test_halving_takes_a_logarithm(self):
        formula = self.formula(SIZE + "proc sort(k) do if k > 1 then tick(k); sort(k div 2); sort(k - k div 2) fi od sort(n)")
        for n in range(1, 300):
            depth = math.ceil(math.log2(n))
            truth = n * depth - 2**depth + n
            self.assertTrue(truth - 1e-9 <= evaluate(formula, n=n) <= 1.25 * n * (math.log2(n) + 1), (n, formula))

    def test_chosen_templates(self):
        self.assertEqual(self.formula(DEBT, "template 2 max(x, 0)"), "2*max(0, x)")
        self.assertEqual(self.formula(DEBT, "template 2 abs(x), min(x, 0)"), "2*max(0, x)")
        self.assertEqual(self.formula(DEBT, "template 2 max(0, x + 5)"), "2*max(0, x + 5)")
        self.assertEqual(self.formula(COUPONS, "template 2 n*H(n - held)"), "n*H(n)")
        self.assertIsNone(self.formula(DEBT, "template 2 H(x)"))
        self.write("p.pp", DEBT)
        self.assertIn("needs its products", " ".join(self.transcript("load p.pp", "template 2 max(0, x)", "why").split()))
        for basis, message in (("max(x)", "takes two arguments"), ("H(max(0, x))", "must be polynomials"),
                               ("H(q)", "'q'"), ("max(0, x", "has no ')'")):
            self.assertIn(message, self.transcript("load p.pp", f"template 2 {basis}"))

    def test_explain_shows_the_step(self):
        self.write("p.pp", COUPONS)
        text = " ".join(self.transcript("load p.pp", "explain").split())
        self.assertIn("n*H(n - held) >= 1 + (n - held)/n * n*H(n - held - 1) + held/n * n*H(n - held)", text)

    def test_random_programs(self):
        special = 0
        for seed in seeds(10):
            rng = random.Random(seed)
            text, run, least = random_program(rng)
            formulas = [moment.get("formula") for moment in self.moments(text, 2, "set timeout 20")]
            special += any(re.search(r"max|H", formula or "") for formula in formulas)
            for _ in range(4 if any(formulas) else 0):
                state = tuple(rng.randint(-4 if low is None else low, 6) for low in least)
                for formula, truth in zip(formulas, Oracle().moments(run, state)):
                    bound = evaluate(formula, **dict(zip(NAMES, state))) if formula else math.inf
                    self.assertGreaterEqual(bound, truth * (1 - 1e-9) - 1e-9, (seed, text, state, formula))
        self.assertGreaterEqual(2 * special, len(seeds(10)))


class Certificates(ShellTest):
    def certificate(self, text):
        """With no claim but the mean's, and no argument but the closed forms of order 1."""
        self.write("p.pp", text)
        self.run_tailbound("p.pp", "-c", "set unroll off; order 1; export certificate c.json")
        certificate = json.loads(self.read("c.json"))
        self.assertEqual([argument["method"] for argument in certificate["arguments"]], ["closed"])
        self.run_tailbound("-c", "verify c.json")
        return certificate

    def assert_refused(self, certificate, reason):
        self.write("forged.json", json.dumps(certificate))
        self.assertRegex(" ".join(self.transcript("verify forged.json").split()), "error.*" + reason)

    def with_templates(self, certificate, change):
        forged = copy.deepcopy(certificate)
        for template in forged["arguments"][0]["templates"]:
            template["eta"] = change(template["eta"])
        return forged

    def test_a_smaller_budget_is_refused(self):
        def scaled(eta):
            return [[{monomial: str(Fraction(c) * Fraction(999, 1000)) for monomial, c in term[0].items()}, *term[1:]]
                    for term in eta]
        for text in (DEBT, COUPONS):
            self.assert_refused(self.with_templates(self.certificate(text), scaled), "the step from line 2")

    def test_a_shifted_argument_is_refused(self):
        def shifted(eta):
            return [[c, [name, {**argument, "1": "-1"}, power]] for c, (name, argument, power) in eta]
        for text in (DEBT, COUPONS):
            self.assert_refused(self.with_templates(self.certificate(text), shifted), "the step from line 2")

    def test_a_budget_may_not_go_below_zero(self):
        """In an endless loop, any budget that falls meets the step's inequality."""
        forged = self.with_templates(self.certificate(DEBT), lambda eta: {"x": "2"})
        forged["program"] = DEBT.replace("while x > 0", "while true")
        forged["invariant"]["anchors"] = [{"location": 0, "facts": []}, {"location": 1, "facts": []}]
        forged["induction"] = [[], []]
        self.assert_refused(forged, "eta >= 0 at line 2")

    def test_a_loop_needs_a_template(self):
        forged = self.certificate(DEBT)
        del forged["arguments"][0]["templates"][1]
        self.assert_refused(forged, "a template is missing")

    def test_only_max_and_harmonic_numbers_are_templates(self):
        forged = self.with_templates(self.certificate(DEBT), lambda eta: [[{"1": "9"}, ["ln", {"x": "1"}, 1]]])
        self.assert_refused(forged, "no small polynomial")

    def test_harmonic_numbers_of_reals_are_not_shifted(self):
        """H(x) - H(x - 1) is 0 for x = 1/2, and not 1/x. So H(x) pays for the costs only over integers."""
        forged = self.certificate("input int x = 9 where x >= 0;\n"
                                  "while x > 0 do if prob(1/(x + 1)) then tick(1) fi; x-- od")
        forged["program"] = forged["program"].replace("input int", "input")
        self.assert_refused(forged, "fails")

    def test_a_formula_must_be_the_proved_one(self):
        forged = self.certificate(COUPONS)
        forged["claims"][0]["formula"] = [[{"n": "1"}, ["ln", {"n": "1"}, 1]]]
        self.assert_refused(forged, "formula of order 1")


if __name__ == "__main__":
    unittest.main()
