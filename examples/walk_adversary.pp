# A queue whose server an adversary picks in each round.
# Process (2-3) of Kura, Urabe and Hasuo (TACAS 2019). x is the number of jobs that wait.
param start = 2;
param quiet = 0.8;    # the chance that no job arrives
param served = 0.875; # the chance that the quick server finishes one
x := start;
while true do
  if prob(quiet) then
    skip
  else
    if prob(1/2) then x := x + 1 else x := x + 2 fi
  fi;
  if * then # the quick server may fail
    if prob(served) then x := x - 1 else skip fi
  else # the slow one is sure, but more jobs may arrive meanwhile
    if prob(quiet) then
      skip
    else
      if prob(1/2) then x := x + 1 else x := x + 2 fi
    fi;
    x := x - 1
  fi;
  refute x <= 0
od
