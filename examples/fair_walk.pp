# A trap: it surely ends, but its mean is infinite.
x := 1;
{ x >= 0 } while x >= 1 do
  if prob(1/2) then x := x - 1 else x := x + 1 fi
od
