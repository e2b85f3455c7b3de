"""Runs the benchmarks that are named, or all, each in a process of its own with one thread."""

import os
import subprocess
import sys

ALL = (
    "wind_kernel",
    "design_wind",
    "against_release",
    "capacity",
    "service",
    "tenants",
    "downloads",
    "long_steps",
    "extremes",
    "reading",
    "bridges",
    "buildings",
)
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

failed = []
for name in sys.argv[1:] or ALL:
    print(f"\n== {name}", flush=True)
    if subprocess.run([sys.executable, "-u", "-m", f"benchmarks.{name}"], env=os.environ | ONE_THREAD).returncode:
        failed.append(name)
sys.exit(f"\nMissed a target, or failed: {', '.join(failed)}" if failed else 0)
