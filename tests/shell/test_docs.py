"""Runs every transcript in README.md and docs/.

A fenced block that begins with `tailbound> ` starts a session, and one that begins with another
prompt goes on in it. In a block that begins with `$ `, each such line runs in sh, where
`./bootstrap run` and `build/tailbound` are the program under test. A line `[...]` stands for any lines.
"""
import re
import subprocess
import unittest

from support import PATIENCE, TAILBOUND, TOP, ShellTest

BLOCK = re.compile(r"(?ms)^```\w*\n(.*?)^```")
PROMPT = re.compile(r"(?:[\w()-]+> |\.\.\. )(.*)")
PAGES = [*TOP.glob("README.md"), *sorted(TOP.glob("docs/**/*.md"))]


def transcripts(text):
    """Each session, and each block for sh, as one text."""
    found = []
    session = None
    for block in BLOCK.findall(text):
        if block.startswith("tailbound> "):
            session = len(found)
            found.append(block)
        elif re.match(r"[\w()-]+> ", block):
            found[session] += block
        elif block.startswith("$ "):
            found.append(block)
    return found


class Docs(ShellTest):
    def setUp(self):
        super().setUp()
        self.install("tailbound", f'exec "{TAILBOUND}" "$@"')
        self.write("bootstrap", '#!/bin/sh\n[ "$1" = run ] && shift && exec tailbound "$@"\n').chmod(0o755)
        (self.folder / "build").symlink_to("bin")
        (self.folder / "examples").symlink_to(TOP / "examples")

    def replay(self, expected):
        lines = expected.splitlines()
        if not expected.startswith("$ "):
            return self.transcript(*(match[1] for match in map(PROMPT.match, lines) if match))
        return "".join(
            line + "\n" + subprocess.run(line[2:], shell=True, cwd=self.folder, env=self.env, text=True, timeout=PATIENCE,
                                         input="", stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
            for line in lines if line.startswith("$ "))

    def test_transcripts(self):
        cases = [(page.name, expected) for page in PAGES for expected in transcripts(page.read_text())]
        self.assertIn("tutorial.md", dict(cases))
        for name, expected in cases:
            with self.subTest(page=name, start=expected.splitlines()[0]):
                actual = re.sub(r"(?m) +$", "", self.replay(expected))
                if not re.fullmatch(r"(?:.*\n)*?".join(map(re.escape, expected.split("[...]\n"))), actual):
                    self.assertEqual(expected, actual)

    def test_no_transcript_is_passed_over(self):
        prompt = re.compile(r"(?m)^ *(?:[\w()-]+> [a-z]|\$ (?:\S*tailbound|\S*bootstrap|parallel) ).*")
        for page in PAGES:
            text = page.read_text()
            self.assertCountEqual(prompt.findall(text), prompt.findall("".join(transcripts(text))), page.name)


if __name__ == "__main__":
    unittest.main()
