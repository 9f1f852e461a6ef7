"""Ten of sixty assets, in equal shares: the least variance that earns a given return, with at most three from a sector."""

import numpy as np
import polychoice as pc

ASSETS, SECTORS, HELD = 60, 6, 10
draw = np.random.default_rng(0)
exposures = draw.normal(0.05, 0.08, (ASSETS, 4))
covariance = exposures @ exposures.T + np.diag(draw.uniform(0.01, 0.05, ASSETS))
returns = (0.02 + 0.6 * np.diag(covariance) + draw.normal(0, 0.01, ASSETS)).round(4)

model = pc.Model()
held = np.array(model.bits(ASSETS))
model.minimize(held @ covariance @ held / HELD**2)
model.add(held.sum() == HELD, "assets")
model.add(returns @ held >= 0.06 * HELD, "return")
for sector in range(SECTORS):
    model.add(held[sector::SECTORS].sum() <= 3, f"sector {sector}")

result = model.solve()
print("assets", np.flatnonzero(result.x), f"return {returns @ result.x / HELD:.2%}, risk {result.objective**0.5:.2%}")
assert np.isclose(result.objective, result.x @ covariance @ result.x / HELD**2) and result.x.sum() == HELD
