"""Everyday jobs in their textbook integer-program forms, as people write them for PuLP or CP-SAT."""

import itertools
import math
import random
from collections.abc import Callable

from .program import Program


def places(rng: random.Random, count: int) -> list[tuple[float, float]]:
    return [(rng.uniform(0, 1000), rng.uniform(0, 1000)) for _ in range(count)]


def makespan(p: Program, rng: random.Random, jobs: int = 300, machines: int = 20) -> None:
    """Jobs on unrelated machines, finishing as early as possible."""
    base = [rng.randint(10, 100) for _ in range(jobs)]
    time = [[b + rng.randint(0, 20) for _ in range(machines)] for b in base]
    x, end = p.choices(jobs, machines), p.var(1, sum(map(max, time)))
    for m in range(machines):
        p.add([*((time[j][m], x[j][m]) for j in range(jobs)), (-1, end)], "<=", 0)


def bin_packing(p: Program, rng: random.Random, items: int = 200) -> None:
    size = [rng.randint(20, 100) for _ in range(items)]
    bins = math.ceil(1.15 * sum(size) / 150)
    x = p.choices(items, bins)
    for b in range(bins):
        p.add([*((size[i], x[i][b]) for i in range(items)), (-150, p.var(1))], "<=", 0)


def servers(p: Program, rng: random.Random, tasks: int = 300, hosts: int = 100) -> None:
    """Rent the cheapest servers that hold all tasks, in three resources."""
    need = [[rng.choice([1, 1, 2, 2, 3, 4, 6, 8]) for _ in range(3)] for _ in range(tasks)]
    x = p.choices(tasks, hosts)
    for h in range(hosts):
        room = [rng.choice([8, 12, 16, 24, 32]) for _ in range(3)]
        used = p.var(10 * sum(room) + rng.randint(50, 200))
        for r in range(3):
            p.add([*((need[t][r], x[t][h]) for t in range(tasks)), (-room[r], used)], "<=", 0)


def depots(p: Program, rng: random.Random, customers: int = 200, sites: int = 40) -> None:
    """Capacitated facility location, one depot for each customer."""
    at, site = places(rng, customers), places(rng, sites)
    demand = [rng.randint(5, 35) for _ in at]
    x = p.choices(customers, sites, lambda c, s: round(demand[c] * math.dist(at[c], site[s]) / 100))
    for s in range(sites):
        room = rng.randint(150, 450)
        is_open = p.var(round(rng.uniform(40, 60) * math.sqrt(room)))
        p.add([*((demand[c], x[c][s]) for c in range(customers)), (-room, is_open)], "<=", 0)


def medians(p: Program, rng: random.Random, points: int = 250, count: int = 20) -> None:
    at = places(rng, points)
    x = p.choices(points, points, lambda a, b: round(math.dist(at[a], at[b])))
    is_open = [p.var() for _ in at]
    p.add(is_open, "=", count)
    for a, b in itertools.product(range(points), repeat=2):
        p.add([x[a][b], (-1, is_open[b])], "<=", 0)


def fair_shares(p: Program, rng: random.Random, goods: int = 120, people: int = 15) -> None:
    """Share goods so that the worst-off person lacks the least."""
    worth = [[rng.randint(1, 100) for _ in range(people)] for _ in range(goods)]
    x, lack = p.choices(goods, people), p.var(1, 1000)
    for person in range(people):
        p.add([*((worth[g][person], x[g][person]) for g in range(goods)), lack], ">=", 1000)


def teams(p: Program, rng: random.Random, people: int = 120, count: int = 20) -> None:
    """Equal teams whose totals of three skills stray least from the mean."""
    x = p.choices(people, count)
    for t in range(count):
        p.add([row[t] for row in x], "=", people // count)
    for _ in range(3):
        skill = [rng.randint(0, 100) for _ in range(people)]
        for t in range(count):
            total = [(skill[i], x[i][t]) for i in range(people)]
            p.add([*total, (-1, p.var(1, 600)), (1, p.var(1, 600))], "=", sum(skill) // count)


def roster(p: Program, rng: random.Random, staff: int = 40, days: int = 28) -> None:
    """Early, late, night or free, with cover, rest rules, weekends and wishes."""
    x = [p.choices(days, 4, lambda day, shift: rng.choice([0] * 9 + [1, 2, 3])) for _ in range(staff)]
    for day, shift in itertools.product(range(days), range(3)):
        wanted = round(staff * (0.27, 0.23, 0.13)[shift] * (0.7 if day % 7 > 4 else 1.05)) + rng.randint(-1, 1)
        p.add([*(own[day][shift] for own in x), (1, p.var(100, staff)), (-1, p.var(1, staff))], "=", wanted)
    for own in x:
        free = [day[3] for day in own]
        p.add(free, ">=", round(days * 0.36))
        p.add(free, "<=", round(days * 0.44))
        p.add([day[2] for day in own], "<=", days // 6)
        for day in range(days - 1):
            p.add([own[day][2], own[day + 1][0], own[day + 1][1]], "<=", 1)
            p.add([own[day][1], own[day + 1][0]], "<=", 1)
        for day in range(days - 5):
            p.add(free[day:day + 6], ">=", 1)
        for day in range(days - 2):
            p.add([free[day], (-1, free[day + 1]), free[day + 2]], "<=", 1)
            p.add([free[day], (-1, free[day + 1]), free[day + 2]], ">=", 0)
        weekends = [p.var() for _ in range(days // 7)]
        for week, worked in enumerate(weekends):
            for day in (5, 6):
                p.add([worked, free[7 * week + day]], ">=", 1)
        p.add(weekends, "<=", days // 14)


def school(p: Program, rng: random.Random, classes: int = 16, teachers: int = 22) -> None:
    """A full week for each class; no clashes, few idle hours and few working days for the teachers."""
    days, hours, lessons = 5, 6, dict[tuple[int, int], int]()
    for _ in range(days * hours // 3):
        for group, teacher in enumerate(rng.sample(range(teachers), classes)):
            lessons[group, teacher] = lessons.get((group, teacher), 0) + 3
    x = {pair: [[p.var() for _ in range(hours)] for _ in range(days)] for pair in lessons}
    for pair, count in lessons.items():
        p.add(itertools.chain(*x[pair]), "=", count)
        for of_day in x[pair]:
            p.add(of_day, "<=", max(2, math.ceil(count / days)))
    for day, hour, group in itertools.product(range(days), range(hours), range(classes)):
        p.add([x[pair][day][hour] for pair in x if pair[0] == group], "=", 1)
    for teacher, day in itertools.product(range(teachers), range(days)):
        busy = [[x[pair][day][hour] for pair in x if pair[1] == teacher] for hour in range(hours)]
        works = p.var(9)
        for of_hour in busy:
            p.add([*of_hour, (-1, works)], "<=", 0)
        for hour in range(1, hours - 1):
            idle = p.var(3)
            for before, after in itertools.product(range(hour), range(hour + 1, hours)):
                p.add([*busy[before], *busy[after], *((-1, var) for var in busy[hour]), (-1, idle)], "<=", 1)


def league(p: Program, rng: random.Random, clubs: int = 12) -> None:
    """A round robin with the least cost of playing each match in its round."""
    x = {pair: p.choices(1, clubs - 1, lambda *_: rng.randint(0, 50))[0] for pair in itertools.combinations(range(clubs), 2)}
    for club, week in itertools.product(range(clubs), range(clubs - 1)):
        p.add([x[pair][week] for pair in x if club in pair], "=", 1)


def project(p: Program, rng: random.Random, tasks: int = 40, horizon: int = 160) -> None:
    """Start times under precedences and two renewable resources, for the earliest end."""
    length = [rng.randint(1, 8) for _ in range(tasks)]
    x, end = p.choices(tasks, horizon), p.var(1, horizon + 8)
    for task in range(tasks):
        p.add([*((time, x[task][time]) for time in range(1, horizon)), (-1, end)], "<=", -length[task])
        for earlier in rng.sample(range(task), min(task, rng.randint(0, 2))):
            starts = [(sign * time, x[who][time]) for sign, who in ((1, task), (-1, earlier)) for time in range(1, horizon)]
            p.add(starts, ">=", length[earlier])
    for _ in range(2):
        need = [rng.randint(1, 8) for _ in range(tasks)]
        for time in range(horizon):
            p.add([(need[t], x[t][s]) for t in range(tasks) for s in range(max(0, time - length[t] + 1), time + 1)], "<=", 15)


def cars(p: Program, rng: random.Random, count: int = 100, kinds: int = 20) -> None:
    """An order of cars that overloads the stations for their options least often."""
    limits = [(1, 2), (2, 3), (1, 3), (2, 5), (1, 5)]
    has = [[rng.random() < 0.88 * most / window for most, window in limits] for _ in range(kinds)]
    x = p.choices(count, kinds)
    for kind in range(kinds):
        p.add([place[kind] for place in x], "=", count // kinds)
    for option, (most, window) in enumerate(limits):
        for first in range(count - window + 1):
            fitted = [x[place][kind] for place in range(first, first + window) for kind in range(kinds) if has[kind][option]]
            p.add([*fitted, (-1, p.var(1, window))], "<=", most)


def colours(p: Program, rng: random.Random, vertices: int = 120, most: int = 28) -> None:
    """The fewest colours."""
    x, used = p.choices(vertices, most), [p.var(1) for _ in range(most)]
    for a, b in itertools.combinations(range(vertices), 2):
        if rng.random() < 0.4:
            for colour in range(most):
                p.add([x[a][colour], x[b][colour], (-1, used[colour])], "<=", 0)


def coverage(p: Program, rng: random.Random, homes: int = 3000, sites: int = 500, count: int = 25) -> None:
    """A few stations that leave the fewest people out of reach."""
    site, built = places(rng, sites), [p.var() for _ in range(sites)]
    p.add(built, "<=", count)
    for home in places(rng, homes):
        p.add([*(built[s] for s in range(sites) if math.dist(home, site[s]) < 110), p.var(rng.randint(1, 100))], ">=", 1)


def seating(p: Program, rng: random.Random, guests: int = 80, tables: int = 10) -> None:
    """Tables that part the fewest friends, with products written as extra bits."""
    x = p.choices(guests, tables)
    for table in range(tables):
        p.add([guest[table] for guest in x], "<=", guests // tables)
    for a, b in itertools.combinations(range(guests), 2):
        if rng.random() < 0.08:
            parted = p.var(rng.randint(1, 9))
            for table in range(tables):
                p.add([x[a][table], (-1, x[b][table]), (-1, parted)], "<=", 0)


def tour(p: Program, rng: random.Random, cities: int = 60) -> None:
    """A round trip, with Miller, Tucker and Zemlin's order variables."""
    at = places(rng, cities)
    arc = {(a, b): p.var(round(math.dist(at[a], at[b]))) for a, b in itertools.permutations(range(cities), 2)}
    order = [p.var(0, cities - 2) for _ in at]
    for city, end in itertools.product(range(cities), range(2)):
        p.add([var for pair, var in arc.items() if pair[end] == city], "=", 1)
    for (a, b), var in arc.items():
        if a and b:
            p.add([order[a], (-1, order[b]), (cities - 1, var)], "<=", cities - 2)


def job_shop(p: Program, rng: random.Random, jobs: int = 12, machines: int = 10) -> None:
    """Start times with either-or rows and a big M."""
    length = [[rng.randint(1, 99) for _ in range(machines)] for _ in range(jobs)]
    big = sum(map(sum, length))
    start, end = [[p.var(0, big) for _ in range(machines)] for _ in range(jobs)], p.var(1, big)
    for job in range(jobs):
        route = rng.sample(range(machines), machines)
        for now, then in zip(route, [start[job][m] for m in route[1:]] + [end]):
            p.add([then, (-1, start[job][now])], ">=", length[job][now])
    for (a, b), m in itertools.product(itertools.combinations(range(jobs), 2), range(machines)):
        first = p.var()
        p.add([start[b][m], (-1, start[a][m]), (-big, first)], ">=", length[a][m] - big)
        p.add([start[a][m], (-1, start[b][m]), (big, first)], ">=", length[b][m])


def gates(p: Program, rng: random.Random, flights: int = 200, count: int = 30) -> None:
    """Flights to gates, no two at once, with the least walking."""
    stay = [(start := rng.randint(0, 1000), start + rng.randint(45, 130)) for _ in range(flights)]
    far, size = [rng.randint(1, 30) for _ in range(count)], [rng.randint(50, 300) for _ in stay]
    x = p.choices(flights, count + 1, lambda f, g: size[f] * (100 if g == count else far[g] + rng.randint(0, 10)))
    for (moment, _), gate in itertools.product(stay, range(count)):
        p.add([x[f][gate] for f, (start, end) in enumerate(stay) if start <= moment < end], "<=", 1)


def production(p: Program, rng: random.Random, products: int = 30, resources: int = 8) -> None:
    """How many of each product to make, as the profit that is missed."""
    profit = [rng.randint(10, 99) for _ in range(products)]
    made, missed = [p.var(0, 1000) for _ in profit], p.var(1, 900_000)
    p.add([*zip(profit, made), missed], ">=", 900_000)
    for _ in range(resources):
        use = [rng.randint(1, 50) for _ in profit]
        p.add(zip(use, made), "<=", 250 * sum(use))


JOBS: list[Callable[[Program, random.Random], None]] = [makespan, bin_packing, servers, depots, medians, fair_shares, teams, roster, school, league, project, cars, colours,
        coverage, seating, gates, production, tour, job_shop]
