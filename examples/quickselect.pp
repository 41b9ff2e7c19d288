# Quickselect, when the wanted rank is in the larger part.
# That part keeps at most 3/4 of the items on average, so the comparisons
# are a geometric series below 4 n. Unlike quicksort's, their spread
# stays in proportion to their mean as n grows.
input int n = 100 where n >= 0;
while n > 1 do
  tick(n - 1);
  rank := UnifInt(0, n - 1);
  n := max(rank, n - 1 - rank)
od
