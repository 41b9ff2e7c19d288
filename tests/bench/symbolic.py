"""Programs whose formulas need max or H. Each is given by its inputs, their range, and its body."""

ANY = "true"
POSITIVE = "{} >= 1"

PROGRAMS: dict[str, tuple[str, str, str]] = {
    "debt": ("int debt", ANY,
        "while debt > 0 do tick(1); if prob(3/4) then debt := debt - 1 else debt := debt + 1 fi od"),
    "laps": ("int laps, int length", ANY,
        "while laps > 0 do left := length; while left > 0 do tick(1); if prob(1/3) then left := left - 1 fi "
        "od; laps := laps - 1 od"),
    "backlog": ("int jobs, int mail", ANY,
        "while jobs > 0 do tick(1); mail := mail + jobs; if prob(1/3) then jobs := jobs - 1 fi od; while mail"
        " > 0 do tick(1); mail := mail - 1 od"),
    "race": ("int x, int y", ANY,
        "while x < y do tick(1); if prob(2/3) then x += 2 else y += 1 fi od"),
    "two_loops": ("int x, int y", ANY,
        "while x > 0 do tick(1); x -= Bernoulli(1/2) od; while y > 0 do tick(2); y -= UnifInt(0, 2) od"),
    "transfer": ("int x, int y", ANY,
        "while x > 0 do tick(1); x--; if prob(1/2) then y++ fi od; while y > 0 do tick(1); y-- od"),
    "triangle": ("int i, int n", ANY,
        "while i < n do j := i; while j < n do tick(1); j += Bernoulli(1/2) od; i++ od"),
    "rectangle": ("int n, int m", ANY,
        "for i := 1 to n do for j := 1 to m do tick(1) od od"),
    "cube": ("int a, int b, int c", ANY,
        "for i := 1 to a do for j := 1 to b do k := c; while k > 0 do tick(1); k -= Bernoulli(1/3) od od od"),
    "speed": ("int x, int y, int n, int m", ANY,
        "while x < n do tick(1); if y < m then y += Bernoulli(1/2) else x += Bernoulli(1/4) fi od"),
    "either": ("int x, int y", ANY,
        "while x > 0 or y > 0 do tick(1); if x > 0 then x -= Bernoulli(1/2) else y -= 1 fi od"),
    "home": ("int x", ANY,
        "while x != 0 do tick(1); if x > 0 then x -= Bernoulli(1/2) else x += Bernoulli(1/3) fi od"),
    "real_walk": ("x", ANY,
        "while x > 0 do tick(1); x -= Unif(-1, 3) od"),
    "wide_step": ("int x", ANY,
        "while x > 0 do tick(1); x -= UnifInt(0, 100) od"),
    "geom_step": ("int x", ANY,
        "while x > 0 do tick(1); x -= Geom(1/2) od"),
    "refill": ("int x, int y, int z", ANY,
        "while x > 0 do x--; y := z; tick(1) od; while y > 0 do tick(1); y -= Bernoulli(1/2) od"),
    "accumulate": ("int x, int y, int z", ANY,
        "while x > 0 do x -= Bernoulli(1/2); y += z od; while y > 0 do tick(1); y-- od"),
    "amortized": ("int n, int y", ANY,
        "while n > 0 do n--; y++; if prob(1/4) then while y > 0 do tick(1); y-- od fi od"),
    "demon": ("int x, int y", ANY,
        "while x > 0 do tick(1); if * then x -= Bernoulli(1/2) else x--; y++ fi od; while y > 0 do tick(1); "
        "y-- od"),
    "trader": ("int s, int low", ANY,
        "while s > low do if prob(1/4) then s++ else s-- fi; k := UnifInt(0, 10); while k > 0 do k--; "
        "tick(max(s, 0)) od od"),
    "row": ("int a, int b, int c, int d, int e, int f", ANY,
        "while a > 0 do tick(1); a -= Bernoulli(1/2) od; while b > 0 do tick(1); b -= Bernoulli(1/2) od; "
        "while c > 0 do tick(1); c -= Bernoulli(1/2) od; while d > 0 do tick(1); d -= Bernoulli(1/2) od; "
        "while e > 0 do tick(1); e -= Bernoulli(1/2) od; while f > 0 do tick(1); f -= Bernoulli(1/2) od"),
    "until": ("int x", ANY,
        "repeat tick(1); x -= Bernoulli(1/2) until x <= 0"),
    "escape": ("int x, int n", ANY,
        "while true do if x >= n then break fi; tick(1); x += UnifInt(0, 3) od"),
    "lexico": ("int x, int y, int m", ANY,
        "while x > 0 do tick(1); if y > 0 then y -= Bernoulli(1/2) else y := m; x-- fi od"),
    "growing": ("int i, int n", ANY,
        "while i < n do j := 0; while j < i do tick(1); j++ od; i += Bernoulli(1/2) od"),
    "updown": ("int x, int n", ANY,
        "while x < n do tick(1); x += Bernoulli(1/2) od; while x > 0 do tick(1); x-- od"),
    "costly": ("int x, int c", ANY,
        "while x > 0 do if c > 0 then tick(c) fi; x -= Bernoulli(1/2) od"),
    "coupons": ("int n", POSITIVE,
        "while held < n do tick(1); if prob((n - held)/n) then held := held + 1 fi od"),
    "coupons_draw": ("int n", POSITIVE,
        "while held < n do tick(1); c := UnifInt(1, n); if c > held then held++ fi od"),
    "epidemic": ("int n", POSITIVE,
        "i := 1; while i < n do tick(1); if prob(i*(n - i)/(n*n)) then i++ fi od"),
    "hiring": ("int n", POSITIVE,
        "for i := 1 to n do if prob(1/i) then tick(1) fi od"),
    "sieve": ("int n", POSITIVE,
        "for i := 1 to n do tick(n div i) od"),
    "rounds": ("int n, int m", POSITIVE,
        "while m > 0 do held := 0; while held < n do tick(1); if prob((n - held)/n) then held++ fi od; m-- od"),
    "shrink": ("int n", POSITIVE,
        "while n > 1 do tick(n - 1); n := UnifInt(0, n - 1) od"),
    "quickselect": ("int n", POSITIVE,
        "while n > 1 do tick(n - 1); rank := UnifInt(0, n - 1); n := max(rank, n - 1 - rank) od"),
    "quicksort": ("int n", POSITIVE,
        "proc sort(size) do if size > 1 then tick(size - 1); rank := UnifInt(0, size - 1); sort(rank); "
        "sort(size - 1 - rank) fi od sort(n)"),
    "mergesort": ("int n", POSITIVE,
        "proc sort(k) do if k > 1 then tick(k); sort(k div 2); sort(k - k div 2) fi od sort(n)"),
}


def program(name: str, size: str) -> str:
    """The text, where the k-th input is k times the size."""
    inputs, where, body = PROGRAMS[name]
    declarations = [f"input {typed} = {k}*{size} where {where.format(typed.split()[-1])};"
                    for k, typed in enumerate(inputs.split(", "), 1)]
    return "\n".join([*declarations, body])
