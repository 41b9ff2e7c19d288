"""Runs every transcript in README.md and docs/.

A fenced block that begins with `tailbound> ` starts a session, and one that begins with another
prompt goes on in it. A block that begins with `$ tailbound`, `$ parallel` or `$ printf` runs in sh.
A line `[...]` stands for any lines.
"""
import re
import subprocess
import unittest
from pathlib import Path

from support import PATIENCE, TAILBOUND, TOP, ShellTest

PROMPT = re.compile(r"(?:[\w()-]+> |\.\.\. )(.*)")


def transcripts(page):
    """Each session, and each block for sh, as one text."""
    found = []
    session = None
    for block in re.findall(r"(?ms)^```\w*\n(.*?)^```", page.read_text()):
        if block.startswith("tailbound> "):
            session = len(found)
            found.append(block)
        elif re.match(r"[\w()-]+> ", block):
            found[session] += block
        elif re.match(r"\$ (tailbound|parallel|printf) ", block):
            found.append(block)
    return found


class Docs(ShellTest):
    def replay(self, expected):
        lines = expected.splitlines()
        if not expected.startswith("$ "):
            return self.transcript(*(match[1] for match in map(PROMPT.match, lines) if match))
        self.env["PATH"] = f"{Path(TAILBOUND).parent}:{self.env['PATH']}"
        return "".join(
            line + "\n" + subprocess.run(line[2:], shell=True, cwd=self.folder, env=self.env, text=True, timeout=PATIENCE,
                                         input="", stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
            for line in lines if line.startswith("$ "))

    def test_transcripts(self):
        pages = [*TOP.glob("README.md"), *sorted(TOP.glob("docs/*.md"))]
        cases = [(page.name, expected) for page in pages for expected in transcripts(page)]
        self.assertIn("tutorial.md", dict(cases))
        for name, expected in cases:
            with self.subTest(page=name, start=expected.splitlines()[0]):
                actual = re.sub(r"(?m) +$", "", self.replay(expected))
                if not re.fullmatch(r"(?:.*\n)*?".join(map(re.escape, expected.split("[...]\n"))), actual):
                    self.assertEqual(expected, actual)


if __name__ == "__main__":
    unittest.main()
