# Uniform numbers until their sum passes 1.
# Pr(T > k) = 1/k!, so the mean is e. The state is continuous: a grid of
# cells encloses the truth, and 'set unroll 10' narrows the enclosure.
while sum <= 1 do
  tick(1);
  u := Unif(0, 1);
  sum := sum + u
od
