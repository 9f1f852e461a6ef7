"""The everyday jobs: 19 that are generated, and 11 public ones."""

import random
from collections.abc import Iterator
from pathlib import Path

from . import generated, published
from .program import Program

__all__ = ["FITTED_SEED", "Program", "draw", "every"]

# The constants of the search were fitted on the jobs of this seed.
FITTED_SEED = 2


def draw(name: str, seed: int) -> random.Random:
    return random.Random(f"{name} {seed}")


def every(data: Path, seed: int) -> Iterator[tuple[str, Program, int | None]]:
    """Each with its name, and its optimum if that is published. The public ones are in the folder `everyday` of `data`."""
    for job in generated.JOBS:
        job(program := Program(), draw(job.__name__, seed))
        yield job.__name__, program, None
    for name, (build, optimum) in published.INSTANCES.items():
        build(program := Program(), data / "everyday" / f"{name}.txt")
        yield name, program, optimum
