# The coupon collector, counting only the kinds held.
param kinds = 5;
while held < kinds do
  if prob((kinds - held)/kinds) then held := held + 1 fi;
  tick(1)
od
