# A leaping hare chases a tortoise.
# The hare rests half of the time, and the tortoise has a head start.
param lead = 30;
tortoise := lead;
while hare <= tortoise do
  tortoise := tortoise + 1;
  if prob(1/2) then
    leap := UnifInt(0, 10);
    hare := hare + leap
  fi;
  tick(1)
od
