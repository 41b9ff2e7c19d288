# Karger's contraction, repeated until it finds a minimum cut.
# With k vertices left, a contraction destroys the cut with probability
# at most 2/k. So a trial succeeds with probability 2/(n (n - 1)), and
# 'deadline P' gives the trials for the error P.
param n = 20;
while found = 0 do
  tick(1);
  found := 1;
  k := n;
  while k > 2 do
    if prob(2/k) then found := 0 fi;
    k := k - 1
  od
od
