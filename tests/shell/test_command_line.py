"""Flags, exit statuses, scripts, and files as people save them."""
import os
import shutil
import signal
import subprocess
import unittest

from support import COIN, COIN_MOMENTS, TAILBOUND, TOP, WALK_MOMENTS, ShellTest, uppers


class Flags(ShellTest):
    def test_help_and_version(self):
        self.assertIn("--resume", self.run_tailbound("--help").stdout)
        self.assertRegex(self.run_tailbound("--version").stdout, r"^tailbound \d+\.\d+")

    def test_bad_usage(self):
        for arguments in (["--frobnicate"], ["-c"]):
            self.assertIn("--help", self.run_tailbound(*arguments, status=2).stderr)

    def test_every_way_to_give_commands(self):
        self.write("run.tb", "# a comment\norder 2\n\norder +2; synth  # another\n")
        for arguments, stdin in ((["-c", "order 2; order +2", "--command", "synth"], ""),
                                 (["-f", "run.tb"], ""), (["-f", "-"], self.read("run.tb")),
                                 ([], self.read("run.tb"))):
            results = self.results("walk_int", *arguments, stdin=stdin)
            self.assertEqual([r["command"] for r in results], ["order", "order", "synth"])
            self.assertEqual(uppers(results[-1]), WALK_MOMENTS)

    def test_a_failure_stops_a_script_at_its_line(self):
        self.write("run.tb", "load walk_int\n\norder zero\nsynth\n")
        failure = self.results("-f", "run.tb", status=1)[-1]
        self.assertEqual((failure["ok"], failure["file"], failure["line"]), (False, "run.tb", 3))

    def test_no_bound_lets_the_script_go_on(self):
        for question in ("synth", "tail 10", "deadline 1%", "cvar 1%"):
            results = self.results("fair_walk", "-c", f"set unroll off; order 1; {question}; programs", status=3)
            self.assertEqual(results[-1]["command"], "programs")

    def test_some_bound_is_success(self):
        self.assertEqual(uppers(self.last("load walk_int; degree 1; order 2; synth")), [20, None])

    def test_interactive_follows_the_commands(self):
        output = self.run_tailbound("walk_int", "-c", "order 1", "-i", stdin="order 2\n").stdout
        self.assertRegex(output, r"walk_int> order 2\n(.*\n)+ +2 +2320 .* new")

    def test_quit(self):
        self.assertEqual(len(self.results("-c", "quit; nonsense", "-f", "missing")), 1)

    def test_a_full_output_is_a_failure(self):
        with open("/dev/full", "w") as full:
            self.assertIn("could not be written", self.run_tailbound("-c", "help", stdout=full, status=1).stderr)

    def test_a_reader_that_left_ends_the_script_quietly(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        self.assertEqual(self.run_tailbound("walk_int", "-c", "list; save s.json", stdout=writer, status=1).stderr, "")
        self.assertFalse((self.folder / "s.json").exists())

    def test_ctrl_c_stops_a_script(self):
        process = self.start("--json")
        self.ask(process, "load walk_int")
        self.wait_until(lambda: process.send_signal(signal.SIGINT) or process.poll() is not None)
        self.assertEqual(process.returncode, 130)

    def test_no_colour_in_a_pipe(self):
        self.env["TERM"] = "xterm"
        self.assertNotIn("\033", self.transcript("load walk_int", "plot", "nonsense"))

    def test_examples_are_found_beside_an_installed_program(self):
        del self.env["TAILBOUND_EXAMPLES"]
        shutil.copytree(TOP / "examples", self.folder / "usr/share/tailbound/examples", copy_function=shutil.copyfile)
        (self.folder / "usr/bin").mkdir()
        program = shutil.copy(TAILBOUND, self.folder / "usr/bin")
        done = subprocess.run([program, "walk_int", "-c", "synth"], cwd="/", env=self.env, capture_output=True, text=True)
        self.assertIn("340107520", done.stdout)


class Files(ShellTest):
    def test_encodings_and_line_ends(self):
        script = "# café\nLOAD coin.pp\nOrder\u00a02\n\tsynth\n"
        for encoding, end in (("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("cp1252", "\r")):
            with self.subTest(encoding):
                self.write("coin.pp", ("# é\n" + COIN).replace("\n", end).encode(encoding))
                data = script.replace("\n", end).encode(encoding)
                self.write("run.tb", data)
                self.assertEqual(uppers(self.results("-f", "run.tb")[-1]), COIN_MOMENTS[:2])
                self.assertEqual(uppers(self.results(stdin=data)[-1]), COIN_MOMENTS[:2])

    def test_awkward_names(self):
        cases = {"two words.pp": ['"two words.pp"', "two\\ words.pp", "two words.pp", "“two words.pp”"],
                 "it's.pp": ["it's.pp", '"it\'s.pp"'], 'a;b "c".pp': ["'a;b \"c\".pp'"],
                 "été.pp": ["été.pp", "~/été.pp", "été"]}
        for name in cases:
            self.write(name, COIN)
        commands = [(name, f"load {spelling}") for name, spellings in cases.items() for spelling in spellings]
        for (name, command), result in zip(commands, self.each(*(command for _, command in commands))):
            self.assertEqual(result.get("program"), name[:-3], command)

    def test_a_name_that_is_not_utf8(self):
        self.write(os.fsdecode(b"caf\xe9.pp"), COIN)
        results = self.results(b"caf\xe9.pp", "-c", "save s.json; open s.json; reload; synth")
        self.assertEqual((results[-1]["program"], uppers(results[-1])), ("café", COIN_MOMENTS))

    def test_files_of_one_name_are_both_kept(self):
        self.write("a/p.pp", COIN)
        self.write("b/p.pp", "skip")
        programs = self.results("a/p.pp", "b/p.pp", "a/p.pp", "-c", "programs")[-1]["programs"]
        self.assertEqual([p["name"] for p in programs], ["p", "p_2"])

    def test_a_script_finds_files_beside_it(self):
        self.write("class/coin.pp", COIN)
        self.write("class/run.tb", "load coin.pp; synth")
        self.assertEqual(uppers(self.last("source class/run.tb")), COIN_MOMENTS)

    def test_a_script_that_sources_itself(self):
        self.write("loop.tb", "source loop.tb")
        self.assertIn("nested past the limit", self.last("source loop.tb", status=1)["error"])

    def test_what_cannot_be_read(self):
        self.write("binary.pp", bytes(range(256)))
        self.write("huge.pp", "skip;" * 500000)
        causes = {"walk_itn": "did you mean 'walk_int'", "tmp": "directory", "binary.pp": "binary.pp", "huge.pp": "limit"}
        for cause, result in zip(causes.values(), self.each(*(f"load {name}" for name in causes))):
            self.assertIn(cause, result["error"])

    def test_an_error_has_its_place_and_a_caret(self):
        self.write("bad.pp", "x := 1;\n\ty := 2 +* 3\n")
        failure = self.results("bad.pp", status=1)[-1]
        self.assertEqual((failure["file"], failure["line"], failure["column"]), ("bad.pp", 2, 10))
        heading, line, caret = self.run_tailbound("bad.pp", status=1).stderr.splitlines()
        self.assertTrue(heading.startswith("bad.pp:2:10: error: "))
        self.assertEqual(line[caret.index("^")], "*")

    def test_the_caret_in_a_long_line(self):
        self.write("bad.pp", "x := " + "1 + " * 500 + "* 3" + " + 1" * 500)
        _, line, caret = self.run_tailbound("bad.pp", status=1).stderr.splitlines()
        self.assertLess(len(line), 160)
        self.assertEqual(line[caret.index("^")], "*")

    def test_a_typed_program_is_placed_within_its_script(self):
        self.write("run.tb", "# first\nprogram p\n  x := 1;\n  y := *\nend\n")
        failure = self.results("-f", "run.tb", status=1)[-1]
        self.assertEqual((failure["file"], failure["line"], failure["column"]), ("run.tb", 4, 8))


if __name__ == "__main__":
    unittest.main()
