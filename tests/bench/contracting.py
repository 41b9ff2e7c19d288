"""Programs that shrink something by a factor, besides those among the examples."""

PROGRAMS: dict[str, str] = {
    "rumour": """\
input int n = 1000000 where n >= 2;
know := 1;
while know < n do tick(1); know += Binomial(n - know, know/n) od
""",
    # This and the next are benchmarks of UnderOC/contractive-function.
    "descent": """\
x := 1; y := 1;
while x^2 + x*y + y^2 > 1/16 do
  if prob(1/4) then x := -y/2 else y := -x/2 fi; tick(1)
od
""",
    "switched": """\
x := 2;
while x >= 1 do
  s := Bernoulli(0.01);
  x := x*(0.3 + last/10 + (1 + last)*s/2); last := s; tick(1)
od
""",
}
