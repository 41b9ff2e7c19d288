# A server's busy period.
# Work arrives at random and is served at a fixed rate.
work := 5;
while work > 0 do
  arrival := Exp(2);
  work := work + arrival - 1;
  tick(1)
od
