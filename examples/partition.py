"""A mesh for four processors: equal shares of its cells, and as few faces between them as can be."""

from collections import Counter

import polychoice as pc

SIDE = 40
cells = [(x, y) for x in range(SIDE) for y in range(SIDE)]
faces = [((x, y), neighbour) for x, y in cells for neighbour in [(x + 1, y), (x, y + 1)] if max(neighbour) < SIDE]

result = pc.cut(faces, 4, minimize=True, imbalance=0)
print(result.objective, "faces between parts of", list(Counter(result.assignment.values()).values()))
# Four squares.
assert result.objective == 2 * SIDE
