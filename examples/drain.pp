# Requests leave retries behind, which are drained at once.
requests := 40;
retries := 7;
while requests > 0 do
  requests := requests - 1;
  if prob(1/4) then retries := retries + 1 fi;
  while retries > 0 do
    retries := retries - 1;
    tick(1)
  od;
  tick(2)
od
