# A chase on a line, where an adversary picks the direction.
# Process (2-5) of Kura, Urabe and Hasuo (TACAS 2019). It ends when y has caught up with x.
param lead = 1;
param closing = 0.7; # the chance of a move that tends to close the gap
x := 2 + lead;
y := 2;
while true do
  if * then # one of them drifts down
    if prob(closing) then
      stride := Unif(-2, 1);
      x := x + stride
    else
      stride := Unif(-2, 1);
      y := y + stride
    fi
  else # one of them drifts up
    if prob(closing) then
      stride := Unif(-1, 2);
      y := y + stride
    else
      stride := Unif(-1, 2);
      x := x + stride
    fi
  fi;
  refute x <= y
od
