# A trapped miner tries three doors at random.
# That happens on half of the days.
param days = 10;
while day < days do
  if prob(1/2) then
    trapped := 1;
    while trapped > 0 do
      if prob(1/3) then
        trapped := 0;
        tick(3)
      else
        if prob(1/2) then tick(5) else tick(7) fi
      fi
    od
  fi;
  day := day + 1
od
