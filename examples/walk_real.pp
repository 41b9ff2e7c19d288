# A walk on the reals, with uniform strides, down to 0.
# Process (2-2) of Kura, Urabe and Hasuo (TACAS 2019).
param start = 2;
param down = 0.7;
x := start;
while true do
  if prob(down) then
    stride := Unif(0, 1);
    x := x - stride
  else
    stride := Unif(0, 1);
    x := x + stride
  fi;
  refute x < 0
od
