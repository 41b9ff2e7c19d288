# Readings until one is a standard deviation above the mean.
# Each reading succeeds with probability 0.1587, so T is geometric. A
# polynomial martingale sees only the moments of a draw, and finds no
# bound; a grid uses its distribution.
while x < 1 do
  tick(1);
  x := Norm(0, 1)
od
