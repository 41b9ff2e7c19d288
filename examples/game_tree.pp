# Leaves read in evaluating a NAND tree in random order.
# Any deterministic order reads all 1024 leaves on some input. A random
# order reads about 174 on its worst input, which is the one here: a node
# with the value 1 has just one child with the value 0.
proc evaluate(height, value) do
  if height = 0 then tick(1)
  elif value = 0 then evaluate(height - 1, 1); evaluate(height - 1, 1)
  else
    if prob(1/2) then evaluate(height - 1, 1) fi;
    evaluate(height - 1, 0)
  fi
od
evaluate(10, 1)
