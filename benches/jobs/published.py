"""Public instances with published optima, in the integer-program forms of their papers."""

import itertools
import math
from collections.abc import Iterable
from pathlib import Path

from .program import Program


def bins(p: Program, path: Path) -> None:
    _, room, *sizes = map(int, path.read_text().split())
    count = math.ceil(1.2 * sum(sizes) / room)
    x = p.choices(len(sizes), count)
    for b in range(count):
        p.add([*((size, own[b]) for size, own in zip(sizes, x)), (-room, p.var(1))], "<=", 0)


def p_median(p: Program, path: Path) -> None:
    (n, _, count), *edges = (tuple(map(int, line.split())) for line in path.read_text().splitlines() if line.strip())
    far = [[0 if a == b else math.inf for b in range(n)] for a in range(n)]
    for a, b, length in edges:
        far[a - 1][b - 1] = far[b - 1][a - 1] = length
    for via in range(n):
        far = [[min(direct, row[via] + onward) for direct, onward in zip(row, far[via])] for row in far]
    x, is_open = p.choices(n, n, lambda a, b: far[a][b]), [p.var() for _ in range(n)]
    p.add(is_open, "=", count)
    for a, b in itertools.product(range(n), repeat=2):
        p.add([x[a][b], (-1, is_open[b])], "<=", 0)


def nurses(p: Program, path: Path) -> None:
    """Curtois and Qu's shift scheduling."""
    part: dict[str, list[list[str]]] = {}
    for line in path.read_text().splitlines():
        if line.startswith("SECTION_"):
            rows = part.setdefault(line.strip()[8:], [])
        elif line.strip() and line[0] != "#":
            rows.append(line.strip().split(","))
    days, minutes = int(part["HORIZON"][0][0]), {shift: int(length) for shift, length, _ in part["SHIFTS"]}
    x = {row[0]: [{shift: p.var() for shift in minutes} for _ in range(days)] for row in part["STAFF"]}
    for name, most, *limits in part["STAFF"]:
        longest, shortest, most_run, least_run, least_rest, most_weekends = map(int, limits)
        own = x[name]

        def works(span: Iterable[int], sign: int = 1, own: list[dict[str, int]] = own) -> list[tuple[int, int]]:
            return [(sign, var) for day in span for var in own[day].values()]

        for day in range(days):
            p.add(works([day]), "<=", 1)
            for shift, _, barred in part["SHIFTS"]:
                if barred and day + 1 < days:
                    p.add([own[day][shift], *(own[day + 1][other] for other in barred.split("|"))], "<=", 1)
        for shift, count in (limit.split("=") for limit in most.split("|")):
            p.add([day[shift] for day in own], "<=", int(count))
        time = [(minutes[shift], var) for day in own for shift, var in day.items()]
        p.add(time, "<=", longest)
        p.add(time, ">=", shortest)
        for day in range(days - most_run):
            p.add(works(range(day, day + most_run + 1)), "<=", most_run)
        for least, sign in ((least_run, 1), (least_rest, -1)):
            for run in range(1, least):
                for day in range(days - run - 1):
                    inside, ends = works(range(day + 1, day + run + 1), sign), works([day, day + run + 1], -sign)
                    p.add(inside + ends, "<=", run - 1 if sign == 1 else 1)
        weekends = [p.var() for _ in range(days // 7)]
        for week, worked in enumerate(weekends):
            p.add([*works([7 * week + 5, 7 * week + 6]), (-2, worked)], "<=", 0)
        p.add(weekends, "<=", most_weekends)
    for name, *off in part["DAYS_OFF"]:
        p.add([var for day in off for var in x[name][int(day)].values()], "=", 0)
    for name, date, shift, weight in part["SHIFT_ON_REQUESTS"]:
        p.add([x[name][int(date)][shift], p.var(int(weight))], ">=", 1)
    for name, date, shift, weight in part["SHIFT_OFF_REQUESTS"]:
        p.costs[x[name][int(date)][shift]] = int(weight)
    for date, shift, wanted, under, over in part["COVER"]:
        slack = [(1, p.var(int(under), len(x))), (-1, p.var(int(over), len(x)))]
        p.add([*(own[int(date)][shift] for own in x.values()), *slack], "=", int(wanted))


# The optima that BPPLIB, OR-Library and Curtois and Qu's collection give.
INSTANCES = {
    "Falkenauer_t120_00": (bins, 40), "Falkenauer_u500_00": (bins, 198), "HARD2": (bins, 56),
    "pmed7": (p_median, 5631), "pmed15": (p_median, 1729), "pmed25": (p_median, 1828),
    "Instance3": (nurses, 1001), "Instance7": (nurses, 1056), "Instance8": (nurses, 1300),
    "Instance10": (nurses, 4631), "Instance12": (nurses, 4040),
}
