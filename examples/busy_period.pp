# The busy period of an M/M/1 queue.
# The cost is continuous time. The mean is 1/(service - arrivals), and
# the tail grows much faster than that as the load nears 1: try
# 'sweep arrivals 0.5..0.9'.
param arrivals = 0.5;
param service = 1;
jobs := 1;
while jobs > 0 do
  tick(Exp(arrivals + service));
  if prob(arrivals/(arrivals + service)) then jobs++ else jobs-- fi
od
