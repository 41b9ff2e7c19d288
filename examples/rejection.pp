# Rejection sampling of a point in a disc.
# A try succeeds with probability pi/4, so the mean is 4/pi. A grid
# measures that area from inside and from outside.
repeat
  tick(1);
  x, y := Unif(-1, 1), Unif(-1, 1)
until x^2 + y^2 <= 1
