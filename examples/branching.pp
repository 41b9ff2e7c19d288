# The total size of a Galton-Watson family.
# With m children on average, the size has the mean 1/(1 - m) and the
# variance m/(1 - m)^3. From m = 1 on the mean is infinite.
param m = 0.8;
alive := 1;
while alive > 0 do
  tick(1);
  alive += Poisson(m) - 1
od
