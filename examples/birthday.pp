# People enter a room until two share a birthday.
# The mean grows like the square root of the days. No polynomial has that
# shape, so the martingales are far off and a table is exact.
# 'quantile 50%' is the famous question.
param days = 365;
while match = 0 do
  tick(1);
  if prob(people/days) then match := 1 else people := people + 1 fi
od
