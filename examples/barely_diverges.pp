# A trap: a tiny drift away, so no bound exists.
x := 1;
{ x >= 0 } while x >= 1 do
  if prob(0.499999999999) then x := x - 1 else x := x + 1 fi
od
