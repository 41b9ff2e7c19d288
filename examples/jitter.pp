# Ten tries, with a random wait in a window that doubles.
# Each try adds the same 5 to the mean, however rare it is. So the mean
# says little about a typical run: compare 'quantile 50%', 'mean' and
# 'cvar 1%'.
window := 20;
for try := 1 to 10 do
  if prob(1/2) then break fi;
  tick(Unif(0, window));
  window *= 2
od
