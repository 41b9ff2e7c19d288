# A walk in a quadrant, where an adversary picks the axis.
# Process (2-4) of Kura, Urabe and Hasuo (TACAS 2019). The stride is drawn after the choice.
param start = 2;
x := start;
y := start;
while true do
  if * then
    stride := Unif(-2, 1);
    x := x + stride
  else
    stride := Unif(-2, 1);
    y := y + stride
  fi;
  refute x <= 0;
  refute y <= 0
od
