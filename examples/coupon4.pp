# Collect four kinds of coupon.
# Process (1-2) of Kura, Urabe and Hasuo (TACAS 2019). Two coins choose a card's suit.
param red_share = 1/2;
hearts := 0;
diamonds := 0;
clubs := 0;
spades := 0;
while true do
  if prob(red_share) then
    if prob(1/2) then hearts := 1 else diamonds := 1 fi
  else
    if prob(1/2) then clubs := 1 else spades := 1 fi
  fi;
  refute hearts + diamonds + clubs + spades > 3
od
