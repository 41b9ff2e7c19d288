# A failure whose probability is below 1e-200.
# The one tick marks the failure, so the mean is its probability. No
# sampling could see it. The process is from Wang, Sun, Fu, Chatterjee
# and Goharshady (PLDI 2021).
level := 10;
while level >= 0 and level <= 1000 do
  if prob(1/2) then level := level - 2 else level := level + 1 fi
od;
if level > 1000 then tick(1) fi
