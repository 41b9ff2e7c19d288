# Exponential waits until a clock passes 6.
# The buses before then are a Poisson count with mean 3, and T is one
# more. Its tail falls faster than any geometric one.
while clock < 6 do
  tick(1);
  wait := Exp(1/2);
  clock := clock + wait
od
