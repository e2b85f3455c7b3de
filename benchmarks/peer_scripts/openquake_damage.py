"""Runs in the peers' environment. Prints OpenQuake's damage evaluations a CPU second, at its best batch size."""

import json
import time

import numpy as np
from openquake.risklib.scientific import FragilityFunctionContinuous, scenario_damage

MEDIANS_G, DISPERSION, EVALUATIONS = (0.3, 0.45, 0.6, 0.9), 0.6, 4_000_000


def measure(functions, batch):
    shaking_g = np.random.default_rng(0).lognormal(-1.5, 0.8, batch)
    started = time.process_time()
    for _ in range(EVALUATIONS // batch):
        scenario_damage(functions, shaking_g)
    return EVALUATIONS / (time.process_time() - started)


if __name__ == "__main__":
    means = np.array(MEDIANS_G) * np.exp(DISPERSION**2 / 2)
    spread = np.sqrt(np.exp(DISPERSION**2) - 1)
    curves = [FragilityFunctionContinuous(str(i), mean, mean * spread, 0, 0) for i, mean in enumerate(means)]
    print(json.dumps(max(measure(curves, batch) for batch in (4_000, 25_000, 100_000, 1_000_000))))
