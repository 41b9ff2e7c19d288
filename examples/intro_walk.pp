# An adversary sees each stride, and then picks its axis.
# The opening example of Kura, Urabe and Hasuo (TACAS 2019).
param start = 2;
x := start;
y := start;
while x > 0 and y > 0 do
  stride := Unif(-2, 1);
  if * then x := x + stride else y := y + stride fi
od
