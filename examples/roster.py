"""A two-week roster for eight nurses: every shift is covered, rest is kept, and wishes are granted where they can be."""

import polychoice as pc

NURSES = ["Ada", "Ben", "Cai", "Dev", "Eli", "Fay", "Gus", "Hal"]
DAYS = range(14)
NEEDED = {"early": 2, "late": 2, "night": 1}
DAYS_OFF = {"Ada": [0, 1], "Ben": [5, 6, 12, 13], "Dev": [3], "Fay": [5, 6], "Gus": [5, 6], "Hal": [5, 10]}

model = pc.Model()
shift = {(nurse, day): model.group((nurse, day), ["off", *NEEDED]) for nurse in NURSES for day in DAYS}
for day in DAYS:
    for kind, count in NEEDED.items():
        model.add(sum(shift[nurse, day][kind] for nurse in NURSES) == count, f"{kind} on day {day}")
for nurse in NURSES:
    works = [~shift[nurse, day]["off"] for day in DAYS]
    model.add(pc.dot([1] * len(works), works).between(8, 10), f"{nurse}'s hours")
    model.add(sum(shift[nurse, day]["night"] for day in DAYS) <= 2, f"{nurse}'s nights", price=3)
    for day in DAYS[:-5]:
        model.forbid(*works[day : day + 6])
    for day in DAYS[1:]:
        for before, after in [("night", "early"), ("night", "late"), ("late", "early")]:
            model.forbid(shift[nurse, day - 1][before], shift[nurse, day][after])
    model.add_cost(sum(works[day] for day in DAYS_OFF.get(nurse, [])))

result = model.solve()
for nurse in NURSES:
    print(nurse, *(result[nurse, day][0].replace("o", ".") for day in DAYS))
# Four nurses want day 5 off, and only three can have it.
assert result.objective == 1
