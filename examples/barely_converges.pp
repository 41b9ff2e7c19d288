# A trap: a drift home below any solver's tolerance.
# The mean is exactly 1500000000002 steps.
x := 1;
{ x >= 0 } while x >= 1 do
  if prob(0.500000000001) then x := x - 1 else x := x + 1 fi
od
