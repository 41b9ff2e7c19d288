# A walk on the integers that drifts down to 0.
# Process (2-1) of Kura, Urabe and Hasuo (TACAS 2019).
param start = 1;
param down = 0.6;
x := start;
while true do
  if prob(down) then
    x := x - 1
  else
    x := x + 1
  fi;
  refute x < 1
od
