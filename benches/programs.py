"""Time to the first feasible answer, and memory, on programs of one size and of ten times its entries."""

import argparse
import random
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from common import print_header, print_row
from scaling import measured


def lp(costs: Iterable[str], rows: Iterable[str], bits: Iterable[str], bounds: Iterable[str] = (), integers: Iterable[str] = ()) -> list[str]:
    return ["Minimize", *costs, "Subject To", *rows, "Bounds", *bounds, "Binary", *bits, "Generals", *integers, "End"]


def choices(groups: int, places: int) -> tuple[list[list[str]], list[str]]:
    """A bit for each group and place, and the rows that give each group one place."""
    bits = [[f"x{group}_{place}" for place in range(places)] for group in range(groups)]
    return bits, [" + ".join(own) + " = 1" for own in bits]


def load(bits: list[list[str]], place: int, sizes: list[int]) -> str:
    return " + ".join(f"{size} {own[place]}" for size, own in zip(sizes, bits))


def makespan(jobs: int, draw: random.Random, machines: int = 20) -> list[str]:
    bits, rows = choices(jobs, machines)
    rows += [load(bits, it, [draw.randrange(10, 100) for _ in bits]) + " - span <= 0" for it in range(machines)]
    return lp(["span"], rows, map(" ".join, bits), [f"span <= {100 * jobs}"], ["span"])


def bins(entries: int, draw: random.Random) -> list[str]:
    items = round((2 * entries) ** 0.5)
    sizes, used = [draw.randrange(20, 100) for _ in range(items)], [f"used{it}" for it in range(items // 2)]
    bits, rows = choices(items, len(used))
    rows += [f"{load(bits, place, sizes)} - 150 {it} <= 0" for place, it in enumerate(used)]
    return lp([" + ".join(used)], rows, [*map(" ".join, bits), *used])


def depots(customers: int, draw: random.Random, count: int = 50) -> list[str]:
    sites, homes = ([complex(draw.random(), draw.random()) for _ in range(it)] for it in (count, customers))
    bits, rows = choices(customers, count)
    costs = [f"+ {round(100 * abs(home - site))} {bit}" for home, own in zip(homes, bits) for site, bit in zip(sites, own)]
    rows += [f"{bit} - open{it} <= 0" for own in bits for it, bit in enumerate(own)]
    opened = [f"open{it}" for it in range(count)]
    return lp([*costs, *(f"+ {draw.randrange(customers // 2, customers)} {it}" for it in opened)], rows, [*map(" ".join, bits), *opened])


def knapsack(items: int, draw: random.Random) -> list[str]:
    bits = [f"x{it}" for it in range(items)]
    row = " + ".join(f"{draw.randrange(1, 100)} {it}" for it in bits) + f" <= {12 * items}"
    return lp([f"- {draw.randrange(1, 100)} {it}" for it in bits], [row], bits)


def permutation(entries: int, draw: random.Random) -> list[str]:
    bits, rows = choices(round(entries**0.5), round(entries**0.5))
    rows += [" + ".join(column) + " = 1" for column in zip(*bits)]
    return lp([f"+ {draw.randrange(1000)} {it}" for own in bits for it in own], rows, map(" ".join, bits))


def production(most: int, draw: random.Random, products: int = 30) -> list[str]:
    made = [f"n{it}" for it in range(products)]
    rows = [" + ".join(f"{draw.randrange(1, 50)} {it}" for it in made) + f" <= {200 * most}" for _ in range(8)]
    return lp([f"- {draw.randrange(10, 100)} {it}" for it in made], rows, [], [f"{it} <= {most}" for it in made], made)


# What the size counts, the two sizes, and a value that a constructed answer reaches.
PROGRAMS: dict[Callable[[int, random.Random], list[str]], tuple[str, tuple[int, int], int]] = {
    makespan: ("jobs on 20 machines", (300, 3000), 10**9),
    bins: ("pairs of item and bin", (10**5, 10**6), 10**9),
    depots: ("customers of 50 depots", (500, 5000), 10**9),
    knapsack: ("items in a knapsack", (10**4, 10**5), -1),
    permutation: ("cells of a permutation", (10**5, 10**6), 10**9),
    production: ("values of 30 integers", (10**8, 10**9), -1),
}


def write(path: Path, generator: Callable[[int, random.Random], list[str]], size: int) -> None:
    path.write_text("\n".join(generator(size, random.Random(size))) + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    binary = parser.parse_args().binary
    print_header("Program", "Sizes", "First answer", "Memory, with reading")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as elsewhere:
        path = Path(folder) / "program.lp"
        for generator, (unit, sizes, target) in PROGRAMS.items():
            times, memories = [], []
            for size in sizes:
                # What this process held would count as the solver's memory.
                elsewhere.submit(write, path, generator, size).result()
                runs = [measured(binary, "solve", path, f"--target={target}", "--time-limit=60") for _ in range(3)]
                times.append(f"{1000 * min(answer['seconds'] for answer, _ in runs):.3g}")
                memories.append(f"{runs[0][1]:.0f}")
            print_row(unit, " and ".join(f"{it:,}" for it in sizes), " and ".join(times) + " ms", " and ".join(memories) + " MiB")


if __name__ == "__main__":
    main()
