"""Plots of real results, through the real gnuplot."""
import csv
import os
import re
import subprocess
import unittest
from collections import defaultdict

from support import COIN, TOP, WALK_MOMENTS, ShellTest, children_of, is_alive, statuses, uppers


class PlotTest(ShellTest):
    def curves(self, name="p.csv"):
        """{(role, label): [(x, y)]}"""
        curves = defaultdict(list)
        for row in csv.DictReader(self.read(name).splitlines()):
            curves[row["role"], row["curve"]].append((float(row["x"]), float(row["y"])))
        return curves

    def drawn(self, commands):
        self.last(commands + " to p.csv")
        return self.curves()


class Content(PlotTest):
    def test_the_bold_line_is_the_least_of_the_moments(self):
        self.last("load walk_int; set tails markov; export csv p.csv 10..5000")
        points = self.curves()["best", "proved bound"]
        self.assertEqual((points[0][0], points[-1][0]), (10, 5000))
        for d, p in points:
            self.assertAlmostEqual(p / min([1] + [m / d ** (k + 1) for k, m in enumerate(WALK_MOMENTS)]), 1, places=6)

    def test_the_truth_is_shown_once_asked_for_and_lies_below(self):
        curves = self.drawn("load walk_int; exact 100; simulate 2000; plot 0..800")
        self.assertIn(("sampled", "sampled"), curves)
        for d, p in curves["exact", "true tail"]:
            self.assertLessEqual(p, min(q for x, q in curves["best", "proved bound"] if x <= d))
        self.assertEqual(list(self.drawn("load walk_int; exact 100; plot bare")), [("best", "proved bound")])

    def test_samples_are_not_thinned_away_in_a_wide_range(self):
        self.assertGreater(len(self.drawn("load walk_int; plot bare simulate 0..1e6")["sampled", "sampled"]), 8)

    def test_the_martingales_close_in_on_a_band_that_holds_the_truth(self):
        self.write("coin.pp", COIN)
        areas = []
        for order in (1, 2, 6):
            curves = self.drawn(f"load coin.pp; order {order}; plot 1..30")
            areas.append(sum(p for _, p in curves["martingale", "proved bound (martingales)"]))
            band = [row for row in csv.DictReader(self.read("p.csv").splitlines()) if row["role"] == "exact"]
            self.assertEqual([float(row["x"]) for row in band], list(range(1, 31)))  # a point for each cost
            for row in band:
                truth = 2 ** (1 - float(row["x"]))
                self.assertTrue(0.999 * truth <= float(row["low"]) <= truth <= float(row["high"]) <= 1.001 * truth, row)
        self.assertTrue(areas[0] > areas[1] > areas[2] > 2, areas)  # the true tails add up to the mean

    def test_a_heavy_tail_is_shown_as_far_as_it_is_known(self):
        tail = self.drawn("load fair_walk; order 1; plot")["exact", "true tail"]
        self.assertTrue(tail[0][1] > 0.9 and tail[-1][1] < 0.2 and tail[-1][0] < 1e6, tail)

    def test_methods(self):
        self.assertIn(("method", "exponential"), self.drawn("load walk_int; plot methods"))

    def test_an_assumed_curve_says_so(self):
        curves = self.drawn("load walk_int; set invariants trust; invariant all 0 <= x and x <= 10; order 1; plot bare")
        self.assertEqual(list(curves), [("best", "bound (assumed, not proved)")])

    def test_families(self):
        for commands, labels in (("sweep order 1..3 plot", ["order 1", "order 2", "order 3"]),
                                 ("sweep down 0.7 0.8; plot", ["down = 0.7", "down = 0.8"]),
                                 ("sweep order 1 2; order 3; plot", []), ("pin low; order 3; plot", ["low"]),
                                 ("load coupon2; compare plot", ["walk_int", "coupon2"])):
            curves = self.drawn("order 2; load walk_int; " + commands)
            self.assertEqual([label for role, label in curves if role == "family"], labels, commands)

    def test_a_pin_keeps_its_colour(self):
        def colours(commands):
            self.last(commands + " to p.gp")
            return dict(re.findall(r'NaN title "(\w+)" with lines dt (\S+ lc rgb \S+)', self.read("p.gp")))

        setup = "load walk_int; order 1; pin a; order 2; pin b; order 3; pin c; load ruin; use walk_int;"
        first = colours(setup + "save s.json; plot")
        self.assertEqual(len({first[name] for name in "abc"}), 3)
        for commands in ("compare plot", "compare ruin c plot", "drop a; plot", "drop b; pin d; plot"):
            later = colours("open s.json;" + commands)
            self.assertEqual(later["c"], first["c"], commands)
            self.assertEqual(len(set(later.values())), len(later), commands)

    def test_a_size_for_a_paper(self):
        for option, size in (("column", r"3\.29\din,"), ("size 5x3in", r"5\.000in,3\.000in"), ("size 127 mm", r"5\.000in,")):
            self.last(f"load walk_int; plot {option} to p.gp")
            self.assertRegex(self.read("p.gp"), "pdfcairo .* size " + size)

    def test_a_mark_widens_the_range(self):
        self.last("load walk_int; set tails markov; order 1; plot mark 1e9 to p.gp; plot mark 1e9 to p.csv")
        self.assertIn("Pr(T >= 1000000000) <= 2×10^{−8}", self.read("p.gp").replace("≥", ">=").replace("≤", "<="))
        self.assertGreater(self.curves()["best", "proved bound"][-1][0], 1e9)

    def test_a_linear_axis_ends_where_the_bound_fades(self):
        end, _ = self.drawn("load walk_int; set tails markov; order 2; plot linear")["best", "proved bound"][-1]
        self.assertTrue(1 <= end / (2320 / 0.005) ** 0.5 <= 2, end)

    def test_no_bound_to_plot(self):
        self.assertIn("why", self.last("load fair_walk; set unroll off; order 1; plot", status=1)["error"])

    def test_the_papers_table_and_figure(self):
        self.write("paper.tb", (TOP / "examples/paper.tb").read_text() + "export csv p.csv (1-1) (1-2) (2-1) (2-2) (2-3) (2-4) exact 0..500")
        rows = [result for result in self.results("-f", "paper") if result["command"] == "synth"]
        linear = [[13, 201, 3829], [68, 3124, 171932, 12049876, 1048131068], [20, None, None], [75, None, None],
                  [62, 28605.4, 19567043.36], [96, None], [90, None]]
        for row, published in zip(rows, linear):
            self.assertEqual([upper and round(upper, 2) for upper in uppers(row)], published, row["program"])
        self.assertEqual([statuses(row)[0] for row in rows[:7]], ["proved"] * 4 + ["assumed", "proved", "assumed"])
        squares = {row["program"]: uppers(row)[1] for row in rows[7:] if len(row["moments"]) == 2}
        for name, published in {"(2-1)": 2320, "(2-2)": 8375, "(2-3)": 6710, "(2-4)": 10944}.items():
            self.assertLessEqual(squares[name], published * 1.0001, name)
        banded = {row["panel"] for row in csv.DictReader(self.read("p.csv").splitlines()) if row["role"] == "exact"}
        self.assertEqual(len(banded), 6)
        self.assertTrue((self.folder / "paper.pdf").read_bytes().startswith(b"%PDF"))


class Outputs(PlotTest):
    def test_files(self):
        marks = {"a b.png": b"PNG", "it's.svg": b"<svg", "p.pdf": b"%PDF", "p.tex": b"tikzpicture", "p.gp": b"plot"}
        self.last("load walk_int;" + "".join(f'plot large loglog title "50% `x` $y" to "{name}";' for name in marks))
        for name, mark in marks.items():
            self.assertIn(mark, (self.folder / name).read_bytes())
        subprocess.run(["gnuplot", "-e", "pdf='again.pdf'", "p.gp"], cwd=self.folder, check=True)
        self.assertTrue((self.folder / "again.pdf").exists())

    def test_tikz_names_the_package_that_it_needs(self):
        tex, pdf = self.results("walk_int", "-c", "plot to p.tex; plot to p.pdf")
        self.assertEqual(["gnuplot-lua-tikz" in result["message"] for result in (tex, pdf)], [True, False])

    def test_the_terminal(self):
        self.assertIn("deadline d (steps)", self.last("load walk_int; plot")["picture"])
        self.assertIn("\033P", self.run_tailbound("walk_int", "-c", "set display sixel; plot").stdout)

    def test_without_gnuplot_the_rest_works(self):
        self.env["PATH"] = str(self.temporary)
        _, plot, export, synth = self.each("load walk_int", "plot", "export csv p.csv", "synth")
        self.assertRegex(plot["error"], "(?i)install")
        self.assertEqual((export["ok"], uppers(synth)), (True, WALK_MOMENTS))


class Live(PlotTest):
    def change(self, process, command):
        self.assertTrue(self.ask(process, command)["ok"])
        self.ask(process, "programs")  # by its answer, the plot is drawn

    def test_the_previous_curve_stays(self):
        process = self.start("--json", "walk_int")
        self.change(process, "live on 0..2000 to p.csv")
        first = self.curves()["martingale", "proved bound (martingales)"]
        self.change(process, "param down 0.7")
        self.change(process, "set timeout 30")  # which moves no curve
        self.assertEqual(self.curves()["previous", "before the change"], first)
        self.change(process, "live off")
        self.change(process, "param down 0.8")
        self.assertEqual(self.curves()["previous", "before the change"], first)

    def test_a_bound_that_is_lost_does_not_stay_on_show(self):
        for changes, state in ((["param down 0.5"], "no bound"), (["set timeout 0.001", "order 40"], "not finished")):
            self.transcript("set unroll off", "load walk_int", "live on to p.csv", *changes)
            self.assertEqual(list(self.curves()), [("previous", "before the change")])
            self.assertIn(f"walk_int: {state}", self.read("p.csv"))

    def test_one_gnuplot_is_kept_and_a_dead_one_replaced(self):
        self.install("gnuplot", f'echo $$ >> "$HOME/pids"; PATH="{os.environ["PATH"]}" exec gnuplot "$@"')
        process = self.start("--json", "walk_int")
        self.change(process, "live on to p.svg")
        self.change(process, "order 5")
        pid, = map(int, self.read("pids").split())
        self.assertIn(pid, children_of(process.pid))
        os.kill(pid, 9)
        self.wait_until(lambda: not is_alive(pid))
        self.change(process, "load ruin")
        self.assertIn("ruin", self.read("p.svg"))

    def test_a_window_that_is_closed_comes_back(self):
        server = subprocess.Popen(["Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp"], stdout=subprocess.PIPE,
                                  stderr=subprocess.DEVNULL, text=True)
        self.addCleanup(server.__exit__, None, None, None)
        self.addCleanup(server.terminate)
        self.env["DISPLAY"] = ":" + server.stdout.readline().strip()

        def xdotool(*arguments):
            return subprocess.run(["xdotool", *arguments], env=self.env, capture_output=True, text=True).stdout.split()

        def windows():
            return xdotool("search", "--onlyvisible", "--name", "tailbound")

        process = self.start("--json", "-i", "walk_int")
        if self.ask(process, "plot")["shown"] != "window":
            self.skipTest("this gnuplot has no windows")
        self.change(process, "live on")
        xdotool("windowkill", self.wait_until(windows)[0])
        self.wait_until(lambda: not windows())
        self.change(process, "order 2")
        self.wait_until(windows)


if __name__ == "__main__":
    unittest.main()
