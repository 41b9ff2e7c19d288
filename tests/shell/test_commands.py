"""What each command answers."""
import math
import re
import subprocess
import unittest
from fractions import Fraction

from support import COIN, COIN_MOMENTS, TOP, WALK_MOMENTS, ShellTest, statuses, uppers

WALK_TAIL_AT_400 = 0.0019566680022  # by the hitting-time theorem, rounded down


class Bounds(ShellTest):
    def test_markov_tails_and_deadlines(self):
        *_, tail, deadline, percent = self.results("walk_int", "-c", "set tails markov; tail 400; deadline 1e-6; deadline 50%")
        self.assertEqual((Fraction(tail["upper_exact"]), tail["by"]), (Fraction(691520, 400**3), "moment 3"))
        self.assertEqual((deadline["deadline"], deadline["probability"]), (4295, 1e-6))
        self.assertEqual((percent["deadline"], percent["by"]), (40, "moment 1"))

    def test_text_rounds_up(self):
        self.assertIn("<= 0.333334 ", self.run_tailbound("walk_int", "-c", "set tails markov; order 1; tail 60").stdout)

    def test_a_deadline_beyond_doubles_is_written_short(self):
        self.assertIn("Pr(T >= 1e+400 steps) <= 2e-399 ", self.run_tailbound("walk_int", "-c", "set tails markov; order 1; tail 1e400").stdout)

    def test_the_best_bound_is_above_the_truth(self):
        tail, exact = self.results("walk_int", "-c", "tail 400; exact 400")
        self.assertAlmostEqual(exact["lower"], WALK_TAIL_AT_400, delta=1e-12)
        self.assertTrue(exact["upper"] <= tail["upper"] <= 691520 / 400**3)

    def test_the_true_deadline(self):
        # Pr(T >= d) = 2^(1-d) is first below 1e-6 at d = 21.
        self.write("coin.pp", COIN)
        for setting in ("unroll 1", "unroll off", "invariants trust"):
            exact = self.last(f"load coin.pp; set {setting}; invariant all heads <= 0; exact deadline 1e-6")
            self.assertEqual((exact["lower"], exact["upper"]), (21, 21), setting)
        self.assertRegex(self.transcript("load coin.pp", "exact quantile 99%", "deadline 1e-6"),
                         r"(?s)at probability 0.01 is 8 ticks.*T >= 21 ticks.*\n  No deadline below 21 holds.\n  The martingales alone give \d+")

    def test_methods_lists_the_textbooks_bounds(self):
        tail = self.last("load coins; order 2; tail 75 methods")
        bounds = {method["by"]: method["upper"] for method in tail["methods"]}
        truth = sum(math.comb(100, heads) for heads in range(75, 101)) / 2**100
        chernoff = (0.5 / 0.75) ** 75 * (0.5 / 0.25) ** 25
        for method, value in {"moment 2": 2525 / 75**2, "moment polynomial": 1 / 26, "exponential": chernoff, "table": truth}.items():
            self.assertTrue(value <= bounds[method] <= 1.001 * value, method)
        self.assertEqual(tail["templates"]["by"], "exponential")
        self.assertRegex(self.transcript("load coins", "order 2", "tail 75 methods"), r"\n  moment polynomial +0.03846")

    def test_central(self):
        variance = self.last("load walk_int; order 2; central")["moments"][1]
        self.assertEqual((variance["lower"], variance["upper"]), (1920, 1920))

    def test_mean_and_variance_are_rows_of_central(self):
        _, mean, variance = self.results("walk_int", "-c", "order 1; mean; variance")
        self.assertEqual([(row["lower"], row["upper"], uppers(row)) for row in (mean, variance)], [(20, 20, [20]), (1920, 1920, [1920])])
        self.assertRegex(self.transcript("load walk_int", "mean", "variance", "set unroll off", "program p; while true do skip od; end", "mean"),
                         r"(?s)mean is 20 steps .*variance is 1920 steps\^2 .*No bound on the mean")

    def test_a_quantile_is_a_deadline(self):
        _, quantile, sweep = self.results("walk_int", "-c", "set tails markov; quantile 99.9999%; sweep order 1 quantile 1/2")
        self.assertEqual((quantile["deadline"], quantile["probability"], quantile["quantile"]), (4295, 1e-6, 0.999999))
        self.assertEqual(sweep["rows"][0]["bound"]["deadline"], 40)

    def test_cvar(self):
        # Pr(T >= d) = 2^(1-d), so the worst 1/16 are the runs with T >= 5, and their mean is 6.
        self.write("coin.pp", COIN)
        whole, worst, verified, sweep = (result for result in self.results(
            "coin.pp", "-c", "cvar 1; cvar 1/16; export certificate c.json; verify c.json; sweep order 2 6 cvar 1/16") if "file" not in result or "claims" in result)
        self.assertTrue(2 <= whole["upper"] <= 2.001 and 6 <= worst["upper"] <= 8, (whole, worst))
        self.assertEqual(sum("worst" in claim for claim in verified["claims"]), 2)
        self.assertTrue(6 <= sweep["rows"][1]["bound"]["upper"] <= sweep["rows"][0]["bound"]["upper"])
        self.assertRegex(self.transcript("load coin.pp", "cvar 5%"), r"The worst 5% of the runs average at most [\d.]{1,8} ticks")

    def test_a_central_formula_says_whether_it_is_exact(self):
        self.write("p.pp", "input int n = 3 where n >= 0; while n > 0 do n := n - 1; if * then tick(1) else tick(2) fi od")
        text = self.transcript("load walk_from", "variance", "load p.pp", "mean")
        self.assertRegex(text, r"(?s)variance += 1920\*x\n.*mean +<= 2\*n\n")

    def test_a_power_of_two_is_shown_as_it_is_typed(self):
        self.assertIn("steps) <= 2^-20 ", self.run_tailbound("walk_int", "-c", "deadline 2^-20").stdout)

    def test_any_number_may_be_an_expression(self):
        cases = {"tail 2*10^2": ("deadline", 200), "tail (1 + 3) * 100": ("deadline", 400), "tail ceil(10/3) + max(start, 2)": ("deadline", 6), "tail 7 div 2": ("deadline", 3), "tail 7 * start + 1": ("deadline", 8),
                 "cvar 2^-3": ("probability", 1 / 8), "deadline 2^-20": ("probability", 2**-20), "quantile 1 - 1/2^3": ("probability", 1 / 8),
                 "exact 10^2 states 10^4": ("deadline", 100), "simulate 10^2 seed 2*3": ("seed", 6), "order 1+1": ("value", "2"),
                 "degree (1+1)k": ("value", "2k"), "set timeout 2*60": ("value", "120"), "set unroll 1/2^2": ("value", "0.25")}
        for (command, (key, value)), result in zip(cases.items(), self.each("load walk_int", *cases)[1:]):
            self.assertEqual(result.get(key), value, (command, result))
        self.assertEqual(self.last("load walk_from; param x 7; tail 100*x")["deadline"], 700)  # an input
        rows = self.last("load walk_int; order 1; sweep start 2^1..2^2 step 1 + 1 5 * 2 tail 9")["rows"]
        self.assertEqual([row["value"] for row in rows], ["2", "4", "10"])

    def test_every_result_says_what_is_counted(self):
        self.write("coin.pp", COIN)
        for cost in ("steps", "ticks"):
            for command in ("synth", "tail 9", "deadline 0.1", "central", "exact 9", "simulate 99", "explain", "compare", "sweep order 1 2"):
                self.assertIn(cost, self.run_tailbound("coin.pp", "-c", f"set cost {cost}; order 2; {command}").stdout, command)

    def test_an_input_gives_formulas(self):
        mean = self.last("load walk_from; param x 3; order 1; synth")["moments"][0]
        self.assertEqual((mean["upper"], mean["formula"]), (59, "20*x - 1"))

    def test_why_suggests_a_command_that_works(self):
        why = self.last("load walk_int; degree 1; order 2; why")
        mend = next(s["command"] for s in why["suggestions"] if s["works"])
        self.assertEqual(uppers(self.last(f"load walk_int; degree 1; order 2; {mend}; synth")), WALK_MOMENTS[:2])

    def test_moments_by_a_table_alone_point_to_the_martingales(self):
        self.assertIn("'synth full'", self.transcript("load karger", "synth"))
        self.assertNotIn("'synth full'", self.transcript("load walk_int", "synth"))

    def test_why_full_is_about_the_martingales_where_a_table_has_the_bound(self):
        plain, full, deadline = self.results("karger", "-c", "why; why full; deadline 1e-6 full")
        self.assertEqual(("reason" in plain, full["order"], "templates" in deadline), (False, 1, False))
        self.assertEqual(deadline["deadline"], 1 + math.ceil(math.log(1e-6) / math.log(1 - 1 / 190)))

    def test_explain(self):
        result = self.last("load walk_int; explain 7")
        self.assertEqual({at["line"]: at["eta"] for at in result["locations"]}[6], "20*x - 1")
        self.assertTrue(all(condition["identity"] for condition in result["conditions"]))

    def test_explain_states_the_rule_of_each_kind_of_statement(self):
        self.write("p.pp", "while x < 3 do\nif prob(1/4) then\nx := Unif(3, 4)\nelse\nif * then\nx := x + 3\n"
                           "else\nx := ndet Real[3, 4] fi fi;\ntick(2)\nod")
        rules = {"1": "eta(line 1) >= eta(line 2) where x < 3, and >= eta(the end) where x >= 3",
                 "2": "eta(line 2) >= 0.25*eta(line 3) + 0.75*eta(line 5)",
                 "3": "eta(line 3) >= eta(line 9) on average after x := Unif(3, 4)",
                 "5": "eta(line 5) >= eta(line 6), and >= eta(line 8)",
                 "6": "eta(line 6) >= eta(line 9) after x := x + 3",
                 "8": "eta(line 8) >= eta(line 9) after every choice of x := ndet Real[3, 4]",
                 "9 order 3": "eta(line 9) >= 8 + 12*eta_1(line 1) + 6*eta_2(line 1) + eta(line 1)"}  # (2 + T)^3
        results = self.results("p.pp", "-c", "; ".join(f"explain {line}" for line in rules))
        self.assertEqual([result["rule"] for result in results], list(rules.values()))

    def test_simulation_is_seeded(self):
        first, again, other = self.results("walk_int", "-c", "simulate 20000 seed 5 tail 400 tail 40;" * 2 + "simulate 20000")
        self.assertEqual(first, again)
        self.assertNotEqual(first["mean"], other["mean"])
        self.assertAlmostEqual(first["mean"], 20, delta=5 * (1920 / 20000) ** 0.5)
        self.assertEqual([tail["deadline"] for tail in first["tails"]], [40, 400])

    def test_a_mean_of_runs_that_were_cut_off_has_no_upper_end(self):
        self.assertRegex(self.transcript("set unroll off", "load fair_walk", "simulate 500 limit 50"), r"(?s)cut off.*E\[T\] [ 0-9.]+ or more")

    def test_exact_encloses_a_continuous_tail(self):
        exact = self.last("load uniform_sum; exact 5")
        self.assertTrue(0.95 / 24 <= exact["lower"] <= 1 / 24 <= exact["upper"] <= 1.05 / 24, exact)

    def test_exact_points_to_simulate(self):
        names = "abcdef"
        self.write("p.pp", f"while {' and '.join(f'{name} < 9' for name in names)} do {'; '.join(f'{name} += Unif(-1, 2)' for name in names)} od")
        self.assertIn("simulate", self.last("load p.pp; exact 100", status=1)["error"])


class Changes(ShellTest):
    def test_the_table_shows_what_moved(self):
        text = self.transcript("order 1", "load walk_int", "order 2", "param down 0.7", "degree 1")
        for row in (r"2 +2320 .* proved +new", r"1 +10 .* down from 20", r"2 +- .* none +lost, was 310"):
            self.assertRegex(text, row)

    def test_a_change_does_not_wait_for_a_grid(self):
        loaded, changed, asked = self.transcript("order 1", "load uniform_sum", "order 2", "synth").split("uniform_sum> ")[:3]
        self.assertRegex(loaded, r"1 +2\.7\d{0,5} +2\.7\d{0,5} +grid")  # the mean is e
        self.assertRegex(changed, r"(?s)1 +4 +1 +lp +proved\n.*'synth' tries one")
        self.assertRegex(asked, "grid .* down from 4")

    def test_ticks_are_not_compared_with_steps(self):
        text = self.transcript("load walk_int", "set cost ticks", "plot")
        self.assertRegex(text, r"(?s)no 'tick'.*in ticks.*1 +0 .*log axis cannot")
        self.assertNotIn("down from", text)

    def test_going_back_solves_nothing(self):
        *_, back = self.results("walk_int", "-c", "synth; param down 0.7; synth; param down clear; synth")
        self.assertEqual(uppers(back), WALK_MOMENTS)
        self.assertTrue(all(moment["reused"] for moment in back["moments"]))

    def test_steps_of_order_and_degree(self):
        results = self.each("load walk_int", "order -1", "degree -1", "degree 2k", "degree +1", "degree auto")
        self.assertEqual([result["value"] for result in results[1:]], ["3", "2", "2k", "3k", "auto"])

    def test_each_program_has_its_own_settings(self):
        self.assertEqual(uppers(self.last("load walk_int; order 2; load ruin; order 1; use walk_int; synth")), WALK_MOMENTS[:2])

    def test_a_typed_program(self):
        for commands in (f"program coin\n{COIN}end\nsynth", f"program coin; {' '.join(COIN.split())}; end; synth"):
            self.assertEqual(uppers(self.last(commands)), COIN_MOMENTS)

    def test_a_false_invariant_is_not_used(self):
        *_, listing, synth = self.results("walk_int", "-c", "invariant 6 x <= 10; invariant 6; synth")
        fact, = (f for f in listing["locations"][0]["facts"] if f["status"] == "false")
        self.assertEqual(fact["witness"], "x = 11")
        self.assertEqual((uppers(synth), synth["warnings"][0]["line"]), (WALK_MOMENTS, 6))

    def test_a_trusted_invariant_is_assumed(self):
        result = self.last("load walk_int; set invariants trust; invariant all 0 <= x and x <= 10; order 1; synth")
        self.assertEqual(statuses(result), ["assumed"])

    def test_a_warning_is_not_repeated(self):
        self.assertEqual(self.transcript("load false_note", "order 2", "tail 900", "order 1").count("warning:"), 1)

    def test_many_false_claims_take_few_lines_and_are_told_once(self):
        claims = "; ".join(f"invariant {line} x <= {line}" for line in (6, 7, 8, 10, 12))
        text = self.run_tailbound("walk_int", "-c", f"set invariants trust; order 1; invariant all x >= 0; {claims};"
                                  "synth; tail 400; deadline 1%", stderr=subprocess.STDOUT).stdout
        self.assertEqual([text.count(part) for part in ("warning:", "Assumed", "(assumed, ")], [3, 1, 2])
        self.assertIn("3 more annotations are not proved, at lines 8, 10 and 12", text)

    def test_a_table_that_would_not_change_is_not_repeated(self):
        text = self.transcript("load walk_int", "set tails markov", "load ruin", "use walk_int", "synth")
        self.assertEqual([text.count(part) for part in ("2320", "stay as they were")], [3, 1])

    def test_more_unrolling_shows_the_grid(self):
        text = self.transcript("order 1", "load walk_real", "set unroll off", "set unroll 2")
        self.assertRegex(text.partition("unroll 2")[2], r"1 .* 57\.\d+ +grid .*down from 75\n")

    def test_a_grid_that_stood_alone_stays_after_a_change(self):
        self.write("warm.tb", "order 2; deadline 1e-6 full")  # so that the martingales are at hand
        text = self.transcript("order 1", "load rejection", "source warm.tb")
        self.assertRegex(text.partition("warm.tb")[2], r"\n +1 .* 1\.27\d+ +grid")

    def test_orders_without_a_bound_share_a_row(self):
        self.assertRegex(self.transcript("load walk_int", "degree 1"), r"\n +2\.\.4 +- +none +lost\n")

    def test_long_formulas_are_wrapped_and_many_cases_are_cut(self):
        text = self.transcript("load coupon4", "template", "invariant", "explain 8")
        self.assertLessEqual(max(map(len, text.splitlines())), 80)
        self.assertIn("4 of 15 cases", text)  # the sets of suits that are not complete

    def test_a_message_stays_one_line_in_a_pipe(self):
        error = self.run_tailbound("-c", "load quiksort", status=1).stderr
        self.assertGreater(len(error), 80)
        self.assertEqual(error.count("\n"), 1)

    def test_a_deadline_is_explained_by_its_tail(self):
        by_tail, by_deadline = self.results("coupons", "-c", "order 1; explain tail 879; explain deadline 1e-6")[1:]
        self.assertEqual(by_deadline["tails"], by_tail["tails"])
        self.assertNotIn("by formula", self.run_tailbound("coupons", "-c", "order 1; explain quantile 99%").stdout)
        self.assertIn("no deadline", self.last("load demon_stalls; explain deadline 1%", status=1)["error"])

    def test_each_argument_has_its_own_paragraph(self):
        text = self.run_tailbound("coupons", "-c", "order 1; explain").stdout
        self.assertEqual(re.findall(r"\n\nE\[T\] <= .*, by (\w+)\.\n", text), ["formula", "table", "drift"])

    def test_a_deadline_that_most_runs_miss_points_to_quantile(self):
        text = self.run_tailbound("coins", "-c", "order 1; deadline 99%; deadline 50%; quantile 1%").stdout
        self.assertEqual(re.findall(r"use '(.*)'", text), ["quantile 99%"])

    def test_verify_tells_the_mean_once(self):
        text = self.run_tailbound("walk_int", "-c", "export certificate c.json central; verify c.json").stdout
        self.assertEqual(text.count("E[T] <= 20\n"), 1)

    def test_templates(self):
        results = self.results("walk_int", "-c", "order 2; template 6 x; synth; template 6 x, (x - 1)^2; synth; template 6;"
                               "template 6 degree 1; synth; template 6 clear; synth")
        self.assertEqual([uppers(r) for r in results if r["command"] == "synth"], [[20, None], [20, 2320]] * 2)
        self.assertTrue(results[5]["locations"][0]["chosen"])

    def test_a_failed_command_changes_nothing(self):
        causes = {
            "ordr 2": "did you mean 'order'", "x := 1": "program NAME", "solver lp": "set solver",
            "median": "'quantile 50%'", "quicksort": "'load quicksort'", "help lecture": "'tour lecture'",
            "order 0": "1 to 100", "order -9": "1 to 100", "order 2 3": "unexpected '3'", "degree many": "2k",
            "set solver simplex": "auto|lp|sdp", "set timout 1": "'timeout'", "set timeout 0": "seconds",
            "tail 1/0": "no value", "tail x": "must be a number", "tail (2": "no value", "quantile 1": "below 1", "plot size 9": "cm",
            "plot size 1x1in to p.gp": "larger", "set unroll -1": "'off'", "set unroll 1e9": "1e6",
            "cvar 5": "5%", "cvar 0": "above 0", "tune cvar 0.1": "tail or a deadline", "plot mark cvar 0.1": "mark D", "exact cvar 1": "deadline P",
            "param down 2": "outside", "param dwn 1": "'down'", "param down 0,7": "comma",
            "tail": "missing", "tail -1": "above 0", "tail 1,5": "comma", "deadline 400": "tail 400",
            "invariant 99 x > 0": "nearest", "invariant 6 y > 0": "'y'", "invariant x > 0": "LINE",
            "template 6 x +": "", "use wlak_int": "'walk_int'", "drop nothing": "no program or pin",
            "pin walk_int": "name of a program", "reload": "'edit'", "load 'open": "not closed",
            "sweep order 5..1": "empty", "sweep down 0..1 step 1e-9": "limit", "sweep down 0.5 2": "down = 2",
            "compare nothing": "no program or pin", "tune for ever": "seconds", "simulate 0": "whole number",
            "plot metods": "'methods'", "plot to x.jpg": ".png", "plot 9..1": "A < B", "plot sweep": "no sweep",
            "live on nonsense": "no option", "export pdf x": "certificate", "help nothing": "no command",
            "save missing/s.json": "folder does not exist", "redo": "nothing to redo",
        }
        results = self.each("load walk_int", "save before.json", *causes, "save after.json")
        for (command, cause), result in zip(causes.items(), results[2:]):
            with self.subTest(command):
                self.assertFalse(result["ok"])
                self.assertIn(cause, result["error"])
        self.assertEqual(self.read("before.json"), self.read("after.json"))

    def test_undo_and_redo_cover_every_change(self):
        changes = ["set timeout 9", "load walk_int", "order 2", "degree 3", "param down 0.7", "invariant 6 x >= 1", "template 6 x",
                   "pin", "load ruin", "use walk_int", "set solver lp", "use pin1", "drop ruin", "open 1.json"]
        count = len(changes)
        commands = ["save 0.json"] + [f"{change}; save {i + 1}.json" for i, change in enumerate(changes)]
        commands += [f"undo; save undone{i}.json" for i in reversed(range(count))]
        commands += [f"redo; save redone{i + 1}.json" for i in range(count)]
        self.results("-c", "\n".join(commands))
        for i in range(count):
            self.assertNotEqual(self.read(f"{i}.json"), self.read(f"{i + 1}.json"), changes[i])
            self.assertEqual(self.read(f"undone{i}.json"), self.read(f"{i}.json"), changes[i])
            self.assertEqual(self.read(f"redone{i + 1}.json"), self.read(f"{i + 1}.json"), changes[i])


class Editing(ShellTest):
    BEFORE = "param n = 3;\nx := n;\ny := 0;\nwhile x > 0 do\n  x := x - 1;\n  y := y + 1\nod\n"
    SETUP = "load p.pp; param n 4; invariant 4 x >= 0; invariant 6 y >= 0; template 4 x"

    def edited(self, text):
        """The program's additions, and the warnings, after the editor has made it this text."""
        self.write("p.pp", self.BEFORE)
        self.write("new.pp", text)
        self.env["VISUAL"] = "cp new.pp"
        *_, edit, listing = self.results("-c", self.SETUP + "; edit; list")
        self.assertEqual(listing["text"], text)
        lines = [added["line"] for kind in ("invariants", "templates") for added in listing.get(kind, [])]
        return lines, listing.get("params"), [warning["message"] for warning in edit.get("warnings", [])]

    def test_additions_follow_their_statements(self):
        text = "# new\n" + self.BEFORE.replace("y := 0;", "y := 0;\nskip;").replace("x > 0", "x>0")
        self.assertEqual(self.edited(text), ([6, 8, 6], {"n": "4"}, []))

    def test_and_reworded_or_swapped_ones(self):
        text = self.BEFORE.replace("x > 0", "x > 1").replace("x := x - 1;\n  y := y + 1", "y := y + 1;\n  x := x - 1")
        self.assertEqual(self.edited(text), ([4, 5, 4], {"n": "4"}, []))

    def test_what_is_gone_is_reported(self):
        lines, params, warnings = self.edited(self.BEFORE.replace(";\n  y := y + 1", "").replace("n = 3", "n = 5"))
        self.assertEqual((lines, params), ([4, 4], None))
        self.assertRegex("\n".join(warnings), "'n = 4'.*\n.*'y >= 0'")

    def test_a_bundled_example_is_edited_as_a_copy(self):
        self.env["EDITOR"] = "sed -i s/0.6/0.7/"
        self.assertEqual(uppers(self.last("load walk_int; order 1; edit; synth")), [10])
        self.assertIn("0.6", (TOP / "examples/walk_int.pp").read_text())
        self.assertEqual(list(self.temporary.iterdir()), [])

    def test_a_mistyped_program_is_not_lost(self):
        self.env["EDITOR"] = "sed -i s/tock/tick/"
        failure, _, synth = self.each("program p", "tock(7)", "end", "edit p", "synth")
        self.assertIn("edit p", failure["error"])
        self.assertEqual(uppers(synth)[0], 7)

    def test_a_file_that_was_spoilt_leaves_the_program_loaded(self):
        self.write("coin.pp", COIN)
        self.env["EDITOR"] = "sed -i s/tick/tock/"
        _, failure, synth = self.each("load coin.pp", "edit", "synth")
        self.assertIn("earlier text stays", failure["error"])
        self.assertEqual((failure["line"], uppers(synth)), (3, COIN_MOMENTS))

    def test_an_editor_that_fails(self):
        self.env["EDITOR"] = "false"
        self.assertIn("'false' failed", self.last("load walk_int; edit", status=1)["error"])


class Exploring(ShellTest):
    def test_sweep_of_the_order(self):
        result = self.last("load walk_int; set tails markov; sweep order 1..4 tail 1000")
        self.assertEqual([Fraction(row["bound"]["upper_exact"]) for row in result["rows"]],
                         [Fraction(moment, 1000 ** (k + 1)) for k, moment in enumerate(WALK_MOMENTS)])

    def test_sweep_of_a_param_in_each_spelling(self):
        spellings = ["down 0.6..0.8", "param down 0.6 to 0.8 step 1/10", "down 0.6, 0.7, 80%"]
        for result in self.each("load walk_int", "order 1", *(f"sweep {s}" for s in spellings))[2:]:
            self.assertEqual([Fraction(row["moments"][0]["upper_exact"]) for row in result["rows"]],
                             [4 / (2 * Fraction(p, 10) - 1) for p in (6, 7, 8)])

    def test_compare_keeps_a_pin_as_it_was(self):
        rows = self.last("load walk_int; order 1; pin slow; param down 0.7; compare slow walk_int")["rows"]
        self.assertEqual([(row["label"], uppers(row)) for row in rows], [("slow", [20]), ("walk_int", [10])])

    def test_columns_line_up_under_wide_and_combining_letters(self):
        text = self.run_tailbound("-c", "load ruin as 步行者; load ruin as cafe\u0301; programs").stdout
        self.assertIn("步行者      4", text)
        self.assertIn("cafe\u0301        4", text)

    def test_a_full_search_is_not_forgotten(self):
        self.write("fair.pp", "repeat a := Bernoulli(0.3); b := Bernoulli(0.3); tick(2) until a != b")
        _, full, again = self.results("fair.pp", "-c", "deadline 2^-20; deadline 2^-20 full; deadline 2^-20")
        self.assertEqual(again["templates"], full["templates"])

    def test_tune_adopts_the_winner(self):
        *_, tune, deadline = self.results("walk_int", "-c", "set tails markov; order 1; tune deadline 1e-6 for 1; deadline 1e-6")
        self.assertTrue(tune["adopted"])
        self.assertEqual(deadline["deadline"], tune["bound"]["deadline"])
        self.assertEqual(deadline["deadline"], min(t["bound"]["deadline"] for t in tune["trials"] if t["improved"]))

    def test_tune_never_loses_under_any_budget(self):
        setup = "load walk_int; set unroll off; set tails markov; order 8; "
        start = self.last(setup + "deadline 1e-6")["deadline"]
        for budget in ("0.001", "0.02", "0.3"):
            *_, tune, after = self.results("-c", setup + f"tune for {budget}; deadline 1e-6")
            self.assertLessEqual(after["deadline"], start)
            if tune.get("partial"):
                self.assertEqual((tune["adopted"], len(tune["trials"])), (False, 1))
            else:
                self.assertEqual((tune["trials"][0]["bound"]["deadline"], tune["bound"]["deadline"]), (start, after["deadline"]))

    def test_tune_tells_of_trials_that_it_could_not_finish(self):
        text = self.run_tailbound("disc_exit", "-c", "set unroll off; order 1; deadline 1e-6 full; tune for 0.3").stdout
        self.assertRegex(text, r"\d+ trials? ran out of time")

    def test_tune_adopts_nothing_while_the_start_is_unknown(self):
        tune = self.last("load walk2d_demonic; order 60; tune for 0.2")
        self.assertEqual((tune["partial"], tune["adopted"], tune["settings"]["order"]), (True, False, "60"))


class Help(ShellTest):
    def test_every_method_that_an_answer_can_name_is_explained(self):
        reference = (TOP / "docs" / "commands.md").read_text()
        rows = "".join(re.findall(r"(?m)^\| `(?:by|solver)` \|(.*(?:has each|degree).*)", reference))
        names = set(re.findall(r"`(.*?)`", rows)) - {"methods", "degree"}
        explained = {name for term in self.last("help methods")["terms"] for name in term["name"].split(", ")}
        self.assertEqual(explained, names)
        for name in names:
            self.assertEqual(self.last(f"help {name}")["terms"][0]["name"], "table")

    def test_every_command_is_documented_and_its_example_works(self):
        names = [command["name"] for command in self.last("help")["commands"]]
        manual = (TOP / "docs/commands.md").read_text()
        self.write("walk_int.pp", (TOP / "examples/walk_int.pp").read_text())
        for name, page in zip(names, self.each(*(f"help {name}" for name in names))):
            with self.subTest(name):
                self.assertRegex(manual, f"`{name}[ `]")
                self.assertRegex(page["example"], rf"(?m)^{name}\b")
                if name not in ("source", "tour"):  # they have tests of their own
                    self.results("walk_int", "-c", page["example"].replace("for 1", "for 0.1"))

    def test_pages_fit_a_terminal(self):
        names = [command["name"] for command in self.last("help")["commands"]] + ["", "language", "examples"]
        text = self.transcript(*(f"help {name}" for name in names))
        self.assertEqual([line for line in text.splitlines() if len(line) > 80], [])

    def test_every_example_is_listed_and_loads(self):
        listed = sorted(term["name"] for term in self.last("help examples")["terms"] if term["group"] != "Scripts")
        self.assertEqual(listed, sorted(path.stem for path in (TOP / "examples").glob("*.pp")))
        self.assertEqual(len(self.results(*listed, "-c", "programs")[0]["programs"]), len(listed))
        installed = re.findall(r"examples/(\w+)\.pp", (TOP / "examples/local.mk").read_text())
        self.assertEqual(sorted(installed), listed)

    def test_every_example_has_a_group_and_a_summary(self):
        for term in self.last("help examples")["terms"]:
            self.assertTrue(term["meaning"] and term["group"] != "Other programs", term)

    def test_a_folder_of_ones_own_examples(self):
        self.env["TAILBOUND_EXAMPLES"] = str(self.folder / "class")
        for name in "abc":
            self.write(f"class/{name}.pp", f"# About {name}.\nskip")
        self.assertEqual([term["group"] for term in self.last("help examples")["terms"]], ["Programs"] * 3)
        self.write("class/groups.txt", "# No: heading\r\nWeek 1: c gone\ta\r\nWeek 2: c")
        self.assertEqual([tuple(term.values()) for term in self.last("help examples")["terms"]],
                         [("c", "About c.", "Week 1"), ("a", "About a.", "Week 1"), ("b", "About b.", "Other programs")])

    def test_the_lecture_says_what_is_proved(self):
        results = self.results("-f", "lecture")
        self.assertEqual({result["status"] for result in results if "status" in result}, {"proved"})
        deadlines = {}
        for result in results:
            if result["command"] == "deadline":
                deadlines.setdefault(result["program"], []).append(result["deadline"])
        for n, deadline in zip((50, 10**6), deadlines["coupons"]):
            self.assertAlmostEqual(deadline / (n * math.log(n * 1e6)), 1, delta=0.01)
        self.assertLess(deadlines["quicksort"][0], 2 * 648)
        self.assertAlmostEqual(deadlines["head_run"][1] / deadlines["head_run"][0], 2, delta=0.01)
        sweep, = (result for result in results if result["command"] == "sweep")
        self.assertEqual([round((row["bound"]["deadline"] - int(row["value"]) / 2) / 24) for row in sweep["rows"]], [1, 2, 4])

    def test_a_script_is_played_as_a_lesson(self):
        self.write("class/coin.pp", COIN)
        self.write("class/week.tb", "# Week 1\n# Coins.\n\n# One coin\n# Toss it\n# until heads.\n#\n# How long?\norder 1\nload coin\n\n"
                                    "# Typed in\nprogram p\n  tick(3)\n\n  # no title\nend\nnonsense\n\n# The end\n")
        text = self.transcript("tour class/week", "", "tail 0", "", "programs")
        self.assertRegex(text, r"(?s)\nWeek 1\nCoins.\n\n1/2  One coin\nToss it until heads.\n\nHow long\?\n\[Enter.*> load coin\n.* 1 +2 .*"
                               r"\n2/2  Typed in\n\[Enter[^\n]*tail 0\nerror: .*\n\.\.\.   tick\(3\)\n.* 1 +3 .*week.tb:18: error.*\nThe end\np> programs")

    def test_a_lesson_in_a_guessed_code_page_draws_a_warning(self):
        for encoding, warned in (("utf-8", False), ("utf-16", False), ("cp1252", True)):
            self.write("week.tb", "#\u00a0Caf\u00e9\n".encode(encoding))
            done = self.run_tailbound("-c", "tour week")
            self.assertEqual((done.stdout, "UTF-8" in done.stderr), ("\nCaf\u00e9\n", warned), encoding)

    def test_the_tour_prints_only_json_if_asked(self):
        self.assertTrue(all(result["ok"] for result in self.results("-c", "tour")))


if __name__ == "__main__":
    unittest.main()
