# A trap: a false annotation hides the slow branch.
# The mean cost is exactly 501.
x := UnifInt(0, 1);
{ x <= 0 } if x >= 1 then tick(1001) else tick(1) fi
