"""The same fit by pyextremes. Run by `benchmarks.extremes` with the peers' interpreter; prints JSON."""

import json
import resource
import sys

import numpy as np
import pandas as pd
from pyextremes import EVA


def cpu_s():
    """pyextremes resamples in child processes."""
    return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))


if __name__ == "__main__":
    record = np.load(sys.argv[1])
    series = pd.Series(record["speed_m_s"], pd.DatetimeIndex(record["time"]))
    start = cpu_s()
    model = EVA(series)
    model.get_extremes("POT", threshold=float(record["threshold_m_s"]), r="24h")
    model.fit_model("MLE", distribution="genpareto")
    speed, low, high = model.get_return_value(50, alpha=0.95, n_samples=1000)
    print(json.dumps({"cpu_s": cpu_s() - start, "peaks": len(model.extremes), "speeds": [speed, low, high]}))
