# walk_int from any start: the bounds are formulas in x.
input int x = 10 where x >= 1;
while true do
  if prob(0.6) then x := x - 1 else x := x + 1 fi;
  refute x < 1
od
