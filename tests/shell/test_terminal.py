"""The shell on a real terminal, under tmux."""
import os
import re
import shlex
import signal
import subprocess
import termios
import unittest

from support import COIN, TAILBOUND, ShellTest, is_alive


class Terminal(ShellTest):
    def setUp(self):
        super().setUp()
        self.sessions = 0
        self.addCleanup(self.tmux, "kill-server", check=False)

    def tmux(self, *arguments, check=True):
        return subprocess.run(["tmux", "-u", "-S", str(self.folder / "tmux"), "-f", "/dev/null", *arguments], check=check,
                              cwd=self.folder, env=self.env, capture_output=True, text=True).stdout

    def launch(self, *arguments, prompt="tailbound", environment=(), program=TAILBOUND):
        self.sessions += 1
        self.target = f"s{self.sessions}:"
        self.tmux("start-server", ";", "set", "-g", "remain-on-exit", "on", ";", "new-session", "-d", "-s", self.target[:-1],
                  "-x", "100", "-y", "40", "exec " + shlex.join(["env", *environment, program, *arguments]))
        self.expect(rf"{prompt}>\Z")

    def screen(self, *options):
        return self.tmux("capture-pane", "-t", self.target, "-p", "-S", "-", *options).rstrip()

    def expect(self, pattern):
        self.wait_until(lambda: re.search(pattern, self.screen()), self.screen)

    def press(self, *keys):
        self.tmux("send-keys", "-t", self.target, *keys)

    def type(self, text):
        self.press("-l", "--", text)

    def enter(self, command, pattern=""):
        self.type(command + "\r")
        self.expect(rf"(?s){re.escape(command)}\n.*{pattern}.*>\Z")

    def pane(self, field):
        return self.tmux("display-message", "-t", self.target, "-p", f"#{{pane_{field}}}").strip()

    def test_completion(self):
        self.write("my coin.pp", COIN)
        self.write("folder/inner.pp", COIN)
        self.launch("walk_int", prompt="walk_int")
        for typed, completed in (("dea", "deadline"), ("set sol\ts", "set solver sdp"), ("param d", "param down"),
                                 ("load walk_ad", "load walk_adversary"), ("synth; use w", "synth; use walk_int"),
                                 ("load my", r"load my\ coin.pp"), ('load "my c', 'load "my coin.pp"'),
                                 ("load fol\ti", "load folder/inner.pp"), ("plot to fol", "plot to folder/"),
                                 ("help lan", "help language"), ("export cert", "export certificate")):
            self.press("C-u")
            self.type(typed + "\t")
            self.expect(rf"walk_int> {re.escape(completed)}\Z")

    def test_ctrl_c_clears_the_line_and_cancels_a_program(self):
        self.launch()
        self.type("nonsense")
        self.expect(r"nonsense\Z")
        self.press("C-c")
        self.expect(r"\ntailbound>\Z")
        self.type("program p\rskip\r")
        self.expect(r"skip\n\.\.\.\Z")
        self.press("C-c")
        self.expect(r"interrupted\ntailbound>\Z")
        self.enter("programs", "No program")
        self.assertNotIn("no command", self.screen())

    def test_ctrl_c_stops_a_solve_and_keeps_the_proved_orders(self):
        self.launch("-i", "-c", "set unroll off; load walk2d_demonic", prompt="walk2d_demonic")
        self.type("order 100\r")
        self.expect(r"\[\d+\.\d s\] order \d+.*Ctrl-C")
        self.press("C-c")
        self.expect(r"(?s)order 100\n.* 4 [^\n]*proved.*\.\.100 [^\n]*interrupted.*>\Z")
        self.assertNotIn("Ctrl-C", self.screen())
        self.enter("undo", "proved")

    def echoes(self):
        tty = os.open(self.pane("tty"), os.O_RDONLY | os.O_NOCTTY)
        self.addCleanup(os.close, tty)
        return bool(termios.tcgetattr(tty)[3] & termios.ECHO)

    def expect_a_redraw(self):
        clock = r"\[\d+\.\d s\](?=[^\n]*\Z)"
        for _ in range(2):
            before = re.findall(clock, self.screen())
            self.wait_until(lambda: re.findall(clock, self.screen()) not in ([], before), self.screen)

    def test_typing_ahead_leaves_one_preview_and_runs_afterwards(self):
        self.launch("-i", "-c", "set unroll off; load walk2d_demonic", prompt="walk2d_demonic")
        self.type("order 100\r")
        self.expect(r"(?s)order 100\n +order .*Ctrl-C")
        self.type("\r\rhelp nothing\r")
        self.expect_a_redraw()
        self.assertEqual(self.screen().partition("order 100")[2].count("E[T^k]"), 1, self.screen())
        os.kill(int(self.pane("pid")), signal.SIGINT)  # the key would also drop what was typed
        self.expect(r"> help nothing\nerror: there is no command")

    def test_the_terminal_is_given_back_at_a_suspension_and_at_a_kill(self):
        self.launch("-i", program="sh", prompt="outer", environment=["PS1=outer> "])
        self.type(shlex.join([TAILBOUND, "-c", "set unroll off; load walk2d_demonic; order 100; synth"]) + "\r")
        self.expect(r"(?s) 5 [^\n]*proved.*Ctrl-C")
        self.assertFalse(self.echoes())
        self.press("C-z")
        self.expect(r"outer>\Z")
        self.enter("echo $((6 * 7)) stays", "42 stays")
        self.type("fg\r")
        self.expect_a_redraw()
        self.assertIn("42 stays", self.screen())
        self.press("C-\\")
        self.expect(r"outer>\Z")
        self.enter("echo $((6 * 8))", "48")

    def test_a_pasted_program(self):
        self.launch()
        self.tmux("set-buffer", f"program coin\n{COIN}end\norder 5")
        self.tmux("paste-buffer", "-p", "-t", self.target)
        self.press("Enter")
        self.expect(r"5 +1082 ")

    def test_history_and_session_survive_kill_9(self):
        self.launch("walk_int", prompt="walk_int")
        self.enter("param down 0.7", "down from 20")
        os.kill(int(self.pane("pid")), signal.SIGKILL)
        self.launch("--resume", prompt="walk_int")
        self.expect(r"2 +310 ")
        self.press("Up")
        self.expect(r"> param down 0.7\Z")
        self.press("C-u", "C-d")
        self.wait_until(lambda: not is_alive(self.pane("pid")), self.screen)

    def test_colour(self):
        self.launch("walk_int", prompt="walk_int")
        self.assertIn("\033[32mproved", self.screen("-e"))
        self.launch("walk_int", prompt="walk_int", environment=["NO_COLOR=1"])
        self.enter("plot", "deadline d")
        self.assertNotIn("\033", self.screen("-e"))

    def test_live_plots_fill_the_terminal(self):
        self.launch("walk_int", prompt="walk_int")
        self.enter("live on", "proved bound")
        self.enter("param down 0.7", "down from 20.*before the change")
        self.assertTrue(90 < max(map(len, self.screen().splitlines())) <= 100)

    def test_no_word_is_cut_at_the_edge_of_a_narrow_terminal(self):
        self.launch("walk_int", prompt="walk_int")
        self.tmux("resize-window", "-t", self.target, "-x", "50")
        self.enter("pin a_long_name_for_a_pin")
        self.enter("invariant 6 x <= 10", r"warning:.*not\s+used")
        self.enter("compare", r"a_long_name_for_a_pin +20\n.*a_long_name_for_a_pin .*2748 \(exponential\)")
        self.enter("load quiksort", r"error:.*'quicksort'")
        since = self.screen("-J").partition("> pin ")[2]  # -J joins what the terminal itself broke
        self.assertLessEqual(max(len(line.rstrip()) for line in since.splitlines()), 50, since)

    def test_the_tour(self):
        self.launch()
        self.type("tour\r")
        for step in range(1, 9):
            self.expect(rf"(?s)\n{step}/8 .*Enter goes on[^\n]*\Z")
            if step == 4:
                self.type("tail 2000\r")
                self.expect(r"<= 0.01 .*\n.*Enter goes on.*\Z")
            self.press("Enter")
        self.expect(r"(?s)That is the tour.*lesson>\Z")
        self.assertRegex(self.screen(), r"(?s)below 1549 holds.*T >= 400 steps\) <= 0.05 .*true tail.*works.*false +x <= 10 \(reached: x = 11")
        self.assertNotIn("error", self.screen())

    def test_leaving_the_tour(self):
        self.launch()
        for count, keys in enumerate((["q", "Enter"], ["C-c"], ["C-d"]), start=1):
            self.type("tour\r")
            self.expect(rf"(?s)(1/8.*){{{count}}}Enter goes on[^\n]*\Z")
            self.press(*keys)
            self.expect(r"\ntailbound>\Z")


if __name__ == "__main__":
    unittest.main()
