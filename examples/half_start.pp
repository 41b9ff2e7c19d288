# A trap: x > 0 is not x >= 1.
# x is no integer, and the cost is exactly 3.
x := 2.5;
while x > 0 do x := x - 1; tick(1) od
