# Tosses until a run of heads.
# A run of k takes 2^(k+1) - 2 tosses on average. The tail is nearly
# geometric, so the runtime is not concentrated at all: the standard
# deviation is about the mean.
param k = 10;
while run < k do
  tick(1);
  if prob(1/2) then run := run + 1 else run := 0 fi
od
