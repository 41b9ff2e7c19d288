# A damped, noisy signal returns to its set point.
x := 40;
while (x - 3)^2 > 4 do
  w := Unif(-1, 1);
  x := 0.5*x + 1.5 + w
od
