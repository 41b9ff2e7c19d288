"""Exports, certificates, and solvers that work, fail or lie."""
import json
import os
import re
import shutil
import signal
import subprocess
import unittest

from support import COIN, COIN_MOMENTS, WALK_MOMENTS, ShellTest, children_of, is_alive, statuses, uppers

SQUARES = "load walk_int; set solver sdp; degree 2; order 2"
HANG = 'echo $$ > "$HOME/csdp.pid"; exec sleep 600'


class Exports(ShellTest):
    def tool(self, *command):
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True).stdout

    def test_glpsol_finds_the_same_optimum(self):
        self.last("load walk_int; order 2; export lp p.lp")
        self.tool("glpsol", "--lp", "p.lp", "-o", "p.out")
        self.assertAlmostEqual(float(re.search(r"Objective: .*= (\S+)", self.read("p.out"))[1]), 2320, delta=1e-3)

    def test_glpsol_solves_the_joint_problem(self):
        self.last("load walk_int; degree 2; order 2; export joint p.lp")
        self.tool("glpsol", "--lp", "p.lp", "-o", "p.out")
        self.assertAlmostEqual(float(re.search(r"Objective: .*= (\S+)", self.read("p.out"))[1]), 2320, delta=1e-3)

    def test_csdp_finds_the_same_optimum(self):
        self.last(SQUARES + "; export sdpa p.dat-s")
        value = re.search(r"Primal objective value: (\S+)", self.tool("csdp", "p.dat-s"))[1]
        self.assertAlmostEqual(abs(float(value)), 2320, delta=0.1)

    def test_dot(self):
        self.last("load walk_int; export dot g.dot")
        self.assertRegex(self.read("g.dot"), r"(?s)digraph.*x := x - 1")

    def test_dot_draws_a_range_with_a_power_like_any_other(self):
        for ends in ("1 to {}", "{} downto 1", "{0} to 3*{0}"):
            drawn = []
            for end in ("2^k", "2*k"):
                self.write("p.pp", f"k := 3;\nfor i := {ends.format(end)} do\n  x := x + 1\nod\n")
                self.last("load p.pp; export dot g.dot")
                dot = self.read("g.dot")
                nodes = re.findall(r"(l\d+) \[shape", dot)
                drawn.append([(nodes.index(a), nodes.index(b)) for a, b in re.findall(r"(l\d+) -> (l\d+)", dot)])
            self.assertEqual(len(drawn[0]), 5)  # from the start, k := 3 and the body; and two from the test
            self.assertEqual(*drawn)

    def test_a_certificate_holds_what_was_asked(self):
        asked = self.last("load walk_int; set tails markov; tail 400; export certificate c.json; verify c.json")
        named = self.last("load walk_int; tail 400; export certificate c.json tail 900; verify c.json")
        self.assertEqual(asked["status"], "proved")
        self.assertIn("Pr(T >= 400)", " ".join(asked["claims"]))
        self.assertEqual(set(re.findall(r"Pr\(T >= (\d+)", " ".join(named["claims"]))), {"900"})

    def test_verify_says_what_it_verified(self):
        self.write("p.pp", "param p = 1/2;\ninput int n = 3 where n >= 1;\nwhile n > 0 do tick(1); if prob(p) then n := n - 1 fi od\n")
        self.last("load p.pp; param p 1/4; param n 5; order 1; export certificate c.json")
        text = self.run_tailbound("-c", "verify c.json").stdout
        for part in ("3  while n > 0 do", "param p = 0.25", "input n = 5", "every integer n where n >= 1", "E[T] <= 20"):
            self.assertIn(part, text)

    def test_an_altered_certificate_is_refused(self):
        self.last("load walk_int; order 2; export certificate c.json")
        for old, new in (('"2320"', '"2319"'), ("down = 0.6", "down = 0.5")):
            self.assertIn(old, self.read("c.json"))
            self.write("bad.json", self.read("c.json").replace(old, new))
            self.assertIn("bad.json", self.last("verify bad.json", status=1)["error"])


class Csdp(ShellTest):
    def tearDown(self):
        self.assertEqual(list(self.temporary.iterdir()), [])

    def hanging_csdp(self):
        path = self.folder / "csdp.pid"
        return int(self.wait_until(lambda: path.exists() and path.read_text()))

    def assert_ends(self, pid):
        self.wait_until(lambda: not is_alive(pid))

    def test_the_real_one(self):
        result = self.last(SQUARES + "; synth")
        self.assertEqual(statuses(result), ["proved"] * 2)
        self.assertTrue(2320 <= uppers(result)[1] <= 2320.01)

    def test_a_missing_one_is_named_and_the_lp_still_works(self):
        self.env["PATH"] = str(self.temporary)
        result = self.last(SQUARES + "; synth")
        self.assertIn("coinor-csdp", result["warnings"][0]["message"])
        self.assertEqual([(m["upper"], m["solver"]) for m in result["moments"]], [(20, "lp"), (2320, "lp")])

    def test_a_broken_one_is_named_and_proves_nothing(self):
        for script in ("kill -SEGV $$", "exit 0", 'echo nonsense > "$2"'):
            self.install("csdp", script)
            result = self.last(SQUARES + "; synth")
            self.assertRegex(result["warnings"][0]["message"], "(?i)csdp")
            self.assertEqual([(m["upper"], m["solver"]) for m in result["moments"]], [(20, "lp"), (2320, "lp")])

    def test_a_lying_one_gives_no_false_bound(self):
        real = shutil.which("csdp")
        self.install("csdp", f'{real} "$@"; awk \'NR > 1 {{ $5 /= 2 }} 1\' "$2" > "$2.x"; mv "$2.x" "$2"; exit 0')
        walk = self.each(*SQUARES.split(";"), "synth", "load barely_diverges", "set solver sdp", "degree 2", "order 1", "synth")
        for upper, truth in zip(uppers(walk[4]), (20, 2320)):
            self.assertTrue(upper is None or upper >= truth)
        self.assertEqual(statuses(walk[-1]), ["none"])

    def test_a_hanging_one_times_out_and_can_be_tried_again(self):
        self.install("csdp", HANG)
        process = self.start("--json")
        for command in SQUARES.split(";") + ["set timeout 1"]:
            self.ask(process, command)
        hung = self.ask(process, "synth")
        self.assertRegex(hung["warnings"][0]["message"], "(?i)csdp")
        self.assertNotIn("sdp", [moment.get("solver") for moment in hung["moments"]])
        self.assert_ends(self.hanging_csdp())
        (self.folder / "bin/csdp").unlink()
        self.ask(process, "set timeout 60")
        self.assertEqual([moment["solver"] for moment in self.ask(process, "synth")["moments"]], ["sdp"] * 2)

    def start_hanging(self):
        self.install("csdp", HANG)
        (self.folder / "csdp.pid").unlink(missing_ok=True)
        process = self.start("--json", "-i")
        for command in SQUARES.split(";"):
            self.ask(process, command)
        process.stdin.write("synth\n")
        return process, self.hanging_csdp()

    def test_ctrl_c_ends_it_and_keeps_the_session(self):
        process, csdp = self.start_hanging()
        process.send_signal(signal.SIGINT)
        self.assertEqual(statuses(json.loads(process.stdout.readline())), ["interrupted"] * 2)
        self.assert_ends(csdp)
        self.assertTrue(self.ask(process, "list")["ok"])

    def test_ctrl_c_takes_what_the_known_moments_give(self):
        self.install("csdp", HANG)
        for question, key, truth in (("deadline 1e-6", "deadline", 1549), ("deadline 1e-6 full", "deadline", 1549), ("cvar 1", "upper", 20)):
            (self.folder / "csdp.pid").unlink(missing_ok=True)
            (self.folder / "bin/csdp").rename(self.folder / "bin/hang")
            process = self.start("--json", "-i", "walk_int")
            for command in ("set unroll off", "set solver sdp", "order 2", "synth", "order 3"):
                self.ask(process, command)
            (self.folder / "bin/hang").rename(self.folder / "bin/csdp")
            process.stdin.write(question + "\n")
            self.hanging_csdp()
            process.send_signal(signal.SIGINT)
            answer = json.loads(process.stdout.readline())
            self.assertEqual((answer["status"], answer["partial"]), ("proved", True), question)
            self.assertGreaterEqual(answer[key], truth)
            if "full" in question:
                self.assertEqual(answer["templates"][key], answer[key])

    def test_a_plot_with_a_band_does_not_wait_for_it(self):
        self.install("csdp", 'echo $$ >> "$HOME/csdp.pid"; exec sleep 600')
        self.write("p.pp", "x := 9; while x > 1 do tick(1); x := UnifInt(0, x*x div 9) od")
        _, first, again = self.each("load p.pp", "plot 0..20", "plot 0..20")
        for plot in (first, again):
            self.assertIn("true tail", plot["picture"])
            self.assertIn("'plot full'", plot["message"])
        self.assertEqual(len(self.read("csdp.pid").split()), 1)

    def test_a_crash_costs_one_command(self):
        process, csdp = self.start_hanging()
        subprocess.run(["kill", "-KILL", *map(str, children_of(process.pid))], check=True)
        self.assertIn("memory", process.stdout.readline())
        self.assert_ends(csdp)
        self.ask(process, "set solver lp")
        self.assertEqual(uppers(self.ask(process, "synth")), [20, 2320])

    def test_a_killed_shell_leaves_nothing_behind(self):
        for number in (signal.SIGTERM, signal.SIGKILL):
            process, csdp = self.start_hanging()
            process.send_signal(number)
            self.assert_ends(csdp)
            self.wait_until(lambda: not list(self.temporary.iterdir()))

    def test_a_shell_and_a_worker_killed_together_leave_nothing_behind(self):
        process, csdp = self.start_hanging()
        both = [process.pid, *children_of(process.pid)]
        for number in (signal.SIGSTOP, signal.SIGKILL):  # so that neither sees the other end
            for pid in both:
                os.kill(pid, number)
        self.assert_ends(csdp)
        self.wait_until(lambda: not list(self.temporary.iterdir()))

    def test_what_it_started_ends_with_it(self):
        self.install("csdp", 'sleep 600 > /dev/null 2>&1 & echo $! > "$HOME/csdp.pid"')
        process = self.start("--json")
        for command in SQUARES.split(";") + ["synth"]:
            self.ask(process, command)
        self.assert_ends(self.hanging_csdp())


class Worker(ShellTest):
    def worker(self, process):
        living, = filter(is_alive, children_of(process.pid))
        return living

    def test_one_child_answers_every_question_even_after_a_refusal(self):
        process = self.start("--json", "-i", "walk_int")
        self.ask(process, "synth")
        first = self.worker(process)
        for command in ("tail 400", "verify nothing.json", "load ruin", "central", "simulate 10"):
            self.ask(process, command)
            self.assertEqual(self.worker(process), first, command)
        process.stdin.close()
        process.wait()
        self.assertFalse(is_alive(first))

    def test_one_that_died_while_idle_is_replaced_and_the_next_resumes(self):
        process = self.start("--json", "walk_int")
        self.ask(process, "synth")
        first = self.worker(process)
        os.kill(first, signal.SIGKILL)
        self.wait_until(lambda: not is_alive(first))
        self.ask(process, "order 5")
        result = self.ask(process, "synth")
        self.assertEqual(uppers(result)[:4], WALK_MOMENTS)
        self.assertEqual([moment["reused"] for moment in result["moments"]], [True] * 4 + [False])

    def test_an_idle_one_ends_with_a_killed_shell(self):
        process = self.start("--json", "walk_int")
        self.ask(process, "synth")
        worker = self.worker(process)
        process.kill()
        self.wait_until(lambda: not is_alive(worker))

    def test_a_question_larger_than_a_pipe_arrives_whole(self):
        self.write("p.pp", "# " + "\u00e9" * 200000 + "\n" + COIN)
        self.assertEqual(uppers(self.last("load p.pp; synth")), COIN_MOMENTS)


class Timeouts(ShellTest):
    def test_orders_that_were_proved_are_kept(self):
        result = self.last("load walk2d_demonic; set unroll off; order 1; synth; order 100; set timeout 0.5; synth")
        self.assertEqual((statuses(result)[0], statuses(result)[-1]), ("proved", "timeout"))

    def test_a_new_timeout_takes_up_the_solve(self):
        text = self.transcript("set unroll off", "set timeout 0.001", "order 8", "load walk2d_demonic", "set timeout 60", "set timeout 61")
        self.assertRegex(text, r"(?s)time ran out.*set timeout 60\n.*\n +8 [^\n]*proved.*set timeout 61\n\Z")

    def test_a_sweep_that_ran_out_of_time_says_so(self):
        self.assertTrue(self.last("load walk2d_demonic; set timeout 0.2; sweep order 100")["partial"])


if __name__ == "__main__":
    unittest.main()
