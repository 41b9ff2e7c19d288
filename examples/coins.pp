# The heads in n tosses: Markov, Chebyshev and Chernoff.
# Order 1 gives Markov's bound on 'tail 75', and order 2 the one-sided
# form of Chebyshev's. The exponential martingale is Chernoff's method,
# and the table is the binomial law itself.
param n = 100;
param p = 1/2;
while tossed < n do
  if prob(p) then tick(1) fi;
  tossed := tossed + 1
od
