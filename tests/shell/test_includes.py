"""Each source includes the headers of the FLINT modules that it calls.

Which FLINT header includes which differs from release to release, so a build with one release does
not show that. A name belongs to the longest module that it begins with.
"""
import functools
import re
import unittest

from support import TOP

MODULES = ["fmpq", "fmpq_mat", "fmpq_mpoly", "fmpq_mpoly_factor", "fmpq_poly", "fmpq_vec", "fmpz", "fmpz_factor",
           "fmpz_mat", "fmpz_mpoly", "fmpz_mpoly_factor", "fmpz_poly", "fmpz_poly_factor", "fmpz_vec",
           "nmod", "nmod_mat", "nmod_poly", "nmod_vec", "arith"]
PREFIXES = {module: module for module in MODULES} | {"n": "ulong_extras"}


def modules_called(text):
    called = set()
    for name in re.findall(r"\b_?([a-z]\w*)\(", re.sub(r"(?s)/\*.*?\*/", "", text)):
        fitting = [prefix for prefix in PREFIXES if f"{name}_".startswith(f"{prefix}_") and name != "n"]
        if fitting:
            called.add(PREFIXES[max(fitting, key=len)])
    return called


@functools.cache
def modules_included(path):
    """By the file itself, or by the project's headers that it includes."""
    text = path.read_text()
    own = set(re.findall(r"#include <flint/(\w+)\.h>", text))
    return own.union(*(modules_included(TOP / header) for header in re.findall(r'#include "(.*)"', text)))


class Includes(unittest.TestCase):
    def test_names_are_traced_to_their_modules(self):
        self.assertEqual(modules_called("nmod_mul(a); _fmpz_vec_set(b); n_invmod(c); /* fmpq_add(d) */ next(e)"),
                         {"nmod", "fmpz_vec", "ulong_extras"})

    def test_each_source_includes_what_it_calls(self):
        sources = [path for folder in ("engine", "plots", "repl", "tests") for path in (TOP / folder).rglob("*.[ch]")]
        self.assertIn(TOP / "engine/solver/modular.c", sources)
        missing = {str(path.relative_to(TOP)): modules_called(path.read_text()) - modules_included(path)
                   for path in sources}
        self.assertEqual({path: modules for path, modules in missing.items() if modules}, {})


if __name__ == "__main__":
    unittest.main()
