# A trap: the adversary can stall for ever.
x := 3;
while x > 0 do
  if * then x := x - 1 else skip fi
od
