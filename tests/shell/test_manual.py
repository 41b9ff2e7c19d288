"""The manual page, the reference and bash's completion keep in step with the program."""
import re
import subprocess
import unittest

from support import PATIENCE, TAILBOUND, TOP, ShellTest

PAGE = (TOP / "share" / "tailbound.1").read_text()


def plain(roff):
    return re.sub(r"\\f[BIR]", "", roff).replace(r"\-", "-").replace(r"\(aq", "'")


def section(name):
    return re.search(rf"(?ms)^\.SH {name}\n(.*?)^\.SH ", PAGE)[1]


def tags(name):
    return [plain(line) for line in re.findall(r"(?m)^\.T[PQ]\n(.*)", section(name))]


class Described(ShellTest):
    def commands(self):
        return [command["name"] for command in self.last("help")["commands"]]

    def options(self):
        """As in `-c, --command TEXT`."""
        return re.findall(r"(?m)^ +(-.*?)  ", self.run_tailbound("--help").stdout)


class Page(Described):
    def test_every_form_of_every_command(self):
        pages = self.results("-c", "; ".join(f"help {name}" for name in self.commands()))
        forms = [line for page in pages for line in page["usage"].splitlines()
                 if line.split()[0] == page["topic"]]
        self.assertEqual(tags("COMMANDS"), forms)

    def test_every_option(self):
        self.assertEqual(tags("OPTIONS"), self.options())

    def test_every_setting_with_its_default_first(self):
        commands = self.commands()
        settings = [setting for setting in self.last("set")["settings"] if setting["name"] not in commands]
        listed = dict(tag.split() for tag in tags("SETTINGS"))
        self.assertEqual(list(listed), [setting["name"] for setting in settings])
        for setting in settings:
            if "|" in setting["range"]:
                self.assertEqual(listed[setting["name"]], setting["range"])
                self.assertEqual(setting["range"].split("|")[0], "N" if setting["value"].isdigit() else setting["value"])

    def test_the_examples_work(self):
        program, *scripts = map(plain, re.findall(r"(?ms)^\.EX\n(.*?)^\.EE", section("EXAMPLES")))
        self.write("walk.pp", program)
        self.install("tailbound", f'exec "{TAILBOUND}" "$@"')
        output = subprocess.run(["sh", "-ec", "".join(scripts)], cwd=self.folder, env=self.env, text=True,
                                timeout=PATIENCE, stdout=subprocess.PIPE, check=True).stdout
        self.assertIn("E[T] <= 50", output)  # 10 steps down, at a drift of 0.2
        self.assertTrue((self.folder / "walk.pdf").read_bytes().startswith(b"%PDF"))


class Reference(Described):
    def test_the_certificate_in_the_docs_is_valid(self):
        self.write("c.json", re.search(r"(?ms)^```json\n(.*?)^```", (TOP / "docs" / "formats.md").read_text())[1])
        self.assertEqual(self.last("verify c.json")["claims"], ["E[T] <= 1", "Pr(T >= 10) <= 0.1"])

    def test_every_limit_of_the_engine_is_stated(self):
        page = (TOP / "docs" / "limits.md").read_text()
        limits = re.findall(r"MAX_\w+ = (\d+)( << 20)?,", (TOP / "engine" / "base" / "limits.h").read_text())
        self.assertGreater(len(limits), 10)
        for value, in_mebibytes in limits:
            self.assertRegex(page, rf"[|;] {value}{' MiB' if in_mebibytes else ''}(;| \|)")

    def test_every_command_and_option(self):
        reference = (TOP / "docs" / "commands.md").read_text()
        for name in self.commands() + re.findall(r"--\w+", " ".join(self.options())):
            self.assertRegex(reference, rf"`{name}[` ]")


class Completion(Described):
    def offers(self, *words):
        """What TAB offers after the last of these words."""
        script = ('source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
                  '$(complete -p tailbound | cut -d " " -f 3) "$1" "${@: -1}" "${@: -2:1}"; '
                  'printf "%s\\n" "${COMPREPLY[@]}"')
        done = subprocess.run(["bash", "-c", script, "bash", TOP / "share" / "tailbound.bash", TAILBOUND, *words],
                              cwd=self.folder, env=self.env, text=True, capture_output=True, timeout=PATIENCE)
        self.assertEqual(done.stderr, "")
        return sorted(filter(None, done.stdout.splitlines()))

    def test_options(self):
        self.assertEqual(self.offers("-"), sorted(re.findall(r"--\w+", " ".join(self.options()))))
        self.assertEqual(self.offers("walk_int", "--j"), ["--json"])

    def test_commands(self):
        self.assertEqual(self.offers("-c", ""), sorted(self.commands()))
        self.assertEqual(self.offers("--command", "order 2;  dea"), ["order 2;  deadline"])
        self.assertEqual(self.offers("-c", "tail d"), [])

    def test_programs_and_scripts(self):
        for name in ("pa $(true) b.pp", "pa.tb", "pa.txt", "pages/x"):
            self.write(name, "")
        self.assertEqual(self.offers("pa"), ["pa $(true) b.pp", "pages"])
        self.assertEqual(self.offers("-f", "pa"), ["pa.tb", "pages", "paper"])
        self.assertEqual(self.offers("--file", "=", "pap"), ["paper"])
        self.assertEqual(self.offers("coupon"), ["coupon2", "coupon4", "coupon_n", "coupons"])


if __name__ == "__main__":
    unittest.main()
