# The hiring problem: records in a random order.
# Candidate i is the best so far with probability 1/i, whatever came
# before. So the hires are a sum of independent coins with mean H(n), and
# are concentrated although the worst case is n.
input int n = 100 where n >= 0;
while seen < n do
  seen := seen + 1;
  if prob(1/seen) then tick(1) fi
od
