"""Saved and autosaved sessions."""
import json
import resource
import unittest

from support import COIN, COIN_MOMENTS, HERE, WALK_MOMENTS, ShellTest, uppers


def no_room():
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))


class Saving(ShellTest):
    def test_a_session_outlives_its_files(self):
        source = self.write("coin.pp", COIN)
        self.last("load walk_int; param down 0.7; invariant 6 x >= 1; template 6 x; pin p; load coin.pp; order 3; save a.json")
        source.unlink()
        self.assertEqual(uppers(self.last("open a.json; save b.json; synth")), COIN_MOMENTS[:3])
        self.assertEqual(self.read("a.json"), self.read("b.json"))

    def test_version_1_opens(self):
        rows = self.last(f"open '{HERE}/data/session-v1.json'; compare")["rows"]
        self.assertEqual({row["label"]: uppers(row) for row in rows},
                         {"coin": COIN_MOMENTS[:2], "walk_int": [10, 310], "before": WALK_MOMENTS[:2]})

    def test_a_session_from_before_a_setting_gets_its_default(self):
        self.assertNotIn("unroll", (HERE / "data/session-v1.json").read_text())
        programs = self.last(f"set unroll off; open '{HERE}/data/session-v1.json'; programs")["programs"]
        self.assertEqual([program["settings"]["unroll"] for program in programs], ["1"] * 3)

    def test_unroll_is_saved_for_each_program(self):
        self.last("set unroll off; load ruin; load race; set unroll 1/4; load queue; set unroll 100; save s.json")
        programs = self.last("open s.json; programs")["programs"]
        self.assertEqual([program["settings"]["unroll"] for program in programs], ["off", "0.25", "100"])

    def test_a_bad_file_is_refused_by_name_and_changes_nothing(self):
        good = (HERE / "data/session-v1.json").read_text()
        files = {"cut.json": good[:200], "empty.json": "", "other.json": "[1]",
                 "newer.json": good.replace('"version": 1', '"version": 2'),
                 "order.json": good.replace('"order": "2"', '"order": "2; quit"'),
                 "text.json": good.replace("while", "whale"), "line.json": good.replace('"line": 6', '"line": 600'),
                 "current.json": good.replace('"current": "walk_int"', '"current": "gone"')}
        for name, text in files.items():
            self.write(name, text)
        *results, programs = self.each("load ruin", *(f"open {name}" for name in files), "programs")
        for name, result in zip(files, results[1:]):
            self.assertIn(name, result["error"])
        self.assertIn("upgrade", results[4]["error"])
        self.assertEqual([program["name"] for program in programs["programs"]], ["ruin"])

    def test_damage_is_told_in_our_own_words(self):
        good = (HERE / "data/session-v1.json").read_text()
        causes = {good[:good.index('"programs"')]: "breaks off", good + "x": "more text follows", "hello": "not JSON",
                  good.replace('"text"', '"txet"', 1): "the program 'coin' lacks its 'text'",
                  good.replace('"line": 6', '"line": "6"'): "the 'line' of an invariant is not a whole number",
                  good.replace('"order": "2"', '"order": 2'): "the setting 'order' is not a string",
                  good.replace('"programs": [', '"programs": [1, '): "a program is not an object"}
        for text, cause in causes.items():
            self.write("s.json", text)
            self.assertIn(cause, self.last("open s.json", status=1)["error"])

    def test_nothing_in_a_file_is_run_or_believed(self):
        session = json.loads((HERE / "data/session-v1.json").read_text())
        session.update(commands=["save ran"], live="plot to ran.png", current="p; save ran")
        session["programs"][0].update(name="p; save ran", moments=[{"order": 1, "upper": 1}])
        self.write("s.json", json.dumps(session))
        self.assertRegex(self.transcript("open s.json", "order 1"), r"1 +2 .* proved")
        self.assertEqual(list(self.folder.glob("ran*")), [])

    def test_a_full_disk_leaves_the_old_file(self):
        self.write("s.json", "old")
        failure = self.results("walk_int", "-c", "save s.json", status=1, preexec_fn=no_room)[-1]
        self.assertIn("s.json", failure["error"])
        self.assertEqual(self.read("s.json"), "old")
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), ["s.json", "tmp"])

    def test_a_programs_file_is_not_written_over(self):
        self.write("coin.pp", COIN)
        for command in ("save", "export dot", "export csv"):
            self.last(f"load coin.pp; {command} coin.pp", status=1)
        self.assertEqual(self.read("coin.pp"), COIN)

    def test_no_kind_of_file_is_taken_for_another(self):
        self.write("coin.pp", COIN)
        self.write("run.tb", "order 2")
        self.last("load walk_int; save s.json; export certificate c.json")
        readers = {"coin.pp": "load", "run.tb": "source", "s.json": "open", "c.json": "verify"}
        writers = {"coin.pp": "export program", "s.json": "save", "c.json": "export certificate", "g.dot": "export dot"}
        before = {name: self.read(name) for name in readers}
        for name, reader in readers.items():
            wrong = [f"{other} {name}" for other in readers.values() if other != reader]
            for result in self.each(*wrong):
                self.assertIn(f"'{reader} FILE'", result["error"])
            wrong = [f"{writer} {name}" for own, writer in writers.items() if own != name]
            for result in self.each("load ruin", *wrong)[1:]:
                self.assertIn("choose another", result["error"])
        self.assertEqual({name: self.read(name) for name in readers}, before)

    def test_a_typed_program_can_be_written_out(self):
        *_, refusal, _ = self.each("program coin", *COIN.splitlines(), "end", "save new.pp", "export program new.pp")
        self.assertIn("export program", refusal["error"])
        self.assertEqual(self.read("new.pp"), COIN)


class Autosaving(ShellTest):
    def resumed(self):
        return [program["name"] for program in self.results("--resume", "-c", "programs")[-1]["programs"]]

    def test_nothing_to_resume(self):
        self.last("load ruin")  # a batch run is not autosaved
        self.assertIn("no session", self.results("--resume", status=1)[0]["error"])

    def test_an_idle_shell_does_not_hide_the_last_session(self):
        self.transcript("load ruin")
        self.transcript("help")
        self.assertEqual(self.resumed(), ["ruin"])

    def test_two_shells_lose_nothing(self):
        first, second = self.start("--json", "-i"), self.start("--json", "-i")
        for process, command in ((first, "load ruin"), (second, "load race"), (first, "load queue")):
            self.ask(process, command)
        first.kill()
        second.kill()
        self.assertCountEqual([saved["programs"] for saved in self.last("open")["autosaves"]], [["ruin", "queue"], ["race"]])

    def test_a_full_disk_warns_once_and_keeps_the_last_session(self):
        self.transcript("load ruin")
        done = self.run_tailbound("-i", stdin="load walk_int\norder 2\n", preexec_fn=no_room)
        self.assertEqual(done.stderr.count("not autosaved"), 1)
        self.assertIn("2320", done.stdout)
        self.assertEqual(self.resumed(), ["ruin"])

    def test_a_folder_that_cannot_be_made_is_named_with_the_cause(self):
        self.write("state", "")
        self.assertIn(f"cannot make the folder '{self.folder}/state': a file has that name", self.transcript("load ruin"))
        self.env["XDG_STATE_HOME"] = str(self.folder / ("x" * 256) / "state")
        self.assertRegex(self.transcript("load ruin"), "cannot make the folder .*too long")

    def test_old_autosaves_are_removed(self):
        for day in range(10, 40):
            self.write(f"state/tailbound/session-200001{day}-000000-99999999.json", "{}")
        self.transcript("load ruin")
        self.assertEqual(len(list(self.state.glob("session-*"))), 20)

    def test_undo_is_bounded(self):
        results = self.each("load walk_int", *(f"param start {n}" for n in range(2, 252)), *["undo"] * 201)
        self.assertEqual([result["ok"] for result in results[-2:]], [True, False])


if __name__ == "__main__":
    unittest.main()
