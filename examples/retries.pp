# Up to five tries of a request that may time out.
# The latency takes few values, so its quantiles jump: compare
# 'quantile 99%' with 'quantile 99.9%'.
param success = 0.9;
for try := 1 to 5 do
  if prob(success) then tick(2); return else tick(30) fi
od
