# Insertion with an unreliable comparison: quadratic cost.
# The comparison succeeds one time in three.
param n = 20;
i := 1;
while i < n do
  j := i - 1;
  while j > 0 do
    if prob(1/3) then j := j - 1 fi;
    tick(1)
  od;
  i := i + 1
od
