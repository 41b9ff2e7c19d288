# A fair die from a fair coin, after Knuth and Yao.
# 'pick' is uniform below 'span'. What a failed round leaves over is used
# again, so a throw takes 11/3 tosses on average, where starting afresh
# would take 4.
span := 1;
while true do
  tick(1);
  span, pick := 2*span, 2*pick + Bernoulli(1/2);
  if span >= 6 then
    if pick < 6 then break fi;
    span -= 6;
    pick -= 6
  fi
od
