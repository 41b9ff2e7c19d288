# Collect two kinds of coupon.
# Process (1-1) of Kura, Urabe and Hasuo (TACAS 2019). A variable is 1 once its kind is held.
param red_share = 1/2;
red := 0;
blue := 0;
while true do
  if prob(red_share) then red := 1 else blue := 1 fi;
  refute red + blue > 1
od
