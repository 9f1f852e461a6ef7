"""A linear program over bounded integers: its LP file, and its exact value."""

from collections.abc import Callable, Iterable, Sequence


class Program:
    """Each variable is a number, and takes values from 0 up. The objective is minimised."""

    def __init__(self) -> None:
        self.bounds: list[int] = []
        self.costs: dict[int, int] = {}
        self.rows: list[tuple[dict[int, int], str, int]] = []

    def var(self, cost: int = 0, high: int = 1) -> int:
        self.bounds.append(high)
        if cost:
            self.costs[len(self.bounds) - 1] = cost
        return len(self.bounds) - 1

    def add(self, terms: Iterable[int | tuple[int, int]], relation: str, bound: int) -> None:
        """A term is a variable, or a weight and a variable."""
        merged: dict[int, int] = {}
        for term in terms:
            weight, var = term if isinstance(term, tuple) else (1, term)
            merged[var] = merged.get(var, 0) + weight
        self.rows.append((merged, relation, bound))

    def choices(self, groups: int, options: int, cost: Callable[[int, int], float] = lambda _group, _option: 0) -> list[list[int]]:
        x = [[self.var(int(cost(group, option))) for option in range(options)] for group in range(groups)]
        for group in x:
            self.add(group, "=", 1)
        return x

    def lp(self) -> str:
        def text(terms: dict[int, int]) -> str:
            return " ".join(f"{weight:+d} x{var}" + "\n" * (place % 12 == 11) for place, (var, weight) in enumerate(terms.items()))

        lines = ["Minimize", f" cost: {text(self.costs) or '0 x0'}", "Subject To"]
        lines += [f" r{number}: {text(terms)} {relation} {bound}" for number, (terms, relation, bound) in enumerate(self.rows)]
        wide = [var for var, high in enumerate(self.bounds) if high > 1]
        lines += ["Bounds", *(f" 0 <= x{var} <= {self.bounds[var]}" for var in wide), "Generals", *(f" x{var}" for var in wide)]
        lines += ["Binaries", *(f" x{var}" for var, high in enumerate(self.bounds) if high == 1), "End"]
        return "\n".join(lines) + "\n"

    def value(self, x: Sequence[int]) -> int:
        """The objective of a point that a solver calls feasible. Raises if it is not."""
        for terms, relation, bound in self.rows:
            excess = sum(weight * x[var] for var, weight in terms.items()) - bound
            if excess > 0 and relation != ">=" or excess < 0 and relation != "<=":
                raise AssertionError("an answer breaks a row")
        if any(value not in range(high + 1) for value, high in zip(x, self.bounds, strict=True)):
            raise AssertionError("an answer breaks a bound")
        return sum(cost * x[var] for var, cost in self.costs.items())
