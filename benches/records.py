"""G-set partitions that are above the published values that we know of.

Each line of records.txt is a graph, k, the published value, our value, and our partition: the
parts are the digits of a number in base k, vertex 1 lowest, written in base 85.
"""

import argparse
import base64
import json
from pathlib import Path

from common import cut_value, read_rudy, references

RECORDS = Path(__file__).with_name("records.txt")


def packed(parts: list[int], k: int) -> str:
    number = 0
    for part in reversed(parts):
        number = number * k + part
    return base64.b85encode(number.to_bytes((number.bit_length() + 7) // 8, "little")).decode()


def unpacked(text: str, k: int, vertices: int) -> list[int]:
    number, parts = int.from_bytes(base64.b85decode(text), "little"), []
    for _ in range(vertices):
        number, part = divmod(number, k)
        parts.append(part)
    return parts


def check(data: Path) -> None:
    """Recounts each cut from its graph, without polychoice."""
    lines = RECORDS.read_text().splitlines()
    for graph, k, published, value, text in map(str.split, lines):
        vertices, edges = read_rudy(data / "gset" / graph)
        recounted = cut_value(edges, unpacked(text, int(k), vertices))
        if not recounted == int(value) > int(published):
            raise SystemExit(f"{graph}, k = {k}: claims {value} over {published}, but cuts {recounted:.0f}")
    print(f"all {len(lines)} partitions cut what they claim")


def collect(data: Path, answers: Path) -> None:
    """Writes records.txt from JSON answers named like `G14-3.json`."""
    lines = []
    for row in references(data, "gset"):
        graph, k = Path(row["file"]).name, int(row["k"])
        path = answers / f"{graph}-{k}.json"
        answer = json.loads(path.read_text()) if k > 2 and path.exists() else None
        if answer and answer["objective"] > int(row["best_known"]):
            partition = packed(list(answer["assignment"].values()), k)
            lines.append(f"{graph} {k} {row['best_known']} {answer['objective']} {partition}\n")
    RECORDS.write_text("".join(lines))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds gset/")
    parser.add_argument("--collect", type=Path, metavar="ANSWERS", help="first write the records from this folder")
    options = parser.parse_args()
    if options.collect:
        collect(options.data, options.collect)
    check(options.data)


if __name__ == "__main__":
    main()
