"""Recursive programs for the cases on tables of procedures."""

PROGRAMS = {
    "rally": """
        proc serve() do tick(1); if prob(3/4) then reply() fi od
        proc reply() do tick(2); if prob(2/3) then serve(); tick(1) fi od
        serve()""",
    "select": """
        proc select(size, k) do
          if size > 1 then
            tick(size - 1); r := UnifInt(0, size - 1);
            if k < r then select(r, k) elif k > r then select(size - 1 - r, k - r - 1) fi
          fi
        od
        select(100, 50)""",
    "treap_depth": """
        proc depth(size) do
          if size = 0 then return 0 fi;
          return 1 + depth(UnifInt(0, size - 1))
        od
        tick(depth(1000))""",
    "poisson_tree": """
        proc person() do tick(1); for i := 1 to Poisson(0.8) do person() od od
        person()""",
    "splitting": """
        proc resolve(k) do
          tick(1);
          if k > 1 then left := Binomial(k, 1/2); resolve(left); resolve(k - left) fi
        od
        resolve(100)""",
    "mccarthy": """
        proc m(x) do
          tick(1);
          if x > 100 then return x - 10 fi;
          return m(m(x + UnifInt(10, 12)))
        od
        m(50)""",
}
