"""Whole building jobs, with their figures and report: `python -m benchmarks.buildings`."""

import io
import multiprocessing
import resource
import tempfile
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from tests.buildings import synthetic
from withstand_analyses.local import Local
from withstand_analyses.registry import find_analysis

ANGLES, SAMPLES = range(0, 360, 10), 100_000
TOWER = {"building": synthetic.BUILDING, "wind": synthetic.WIND}


def integration() -> None:
    example, seconds = find_analysis("along-wind-response").example, []
    for _ in range(4):  # the first run loads Matplotlib, which a worker has done already
        start = time.process_time()
        Local().run("along-wind-response", example)
        seconds.append(time.process_time() - start)
    print(f"an integration run: {np.median(seconds[1:]):.2f} CPU s (target: under 1)")


def write_files(folder: Path) -> None:
    (folder / "one table.csv").write_bytes(synthetic.many_angles_csv(ANGLES, SAMPLES))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for angle in ANGLES:
            archive.writestr(f"angle {angle}.csv", synthetic.as_csv(synthetic.history(SAMPLES, angle_deg=angle)))
    (folder / "a file an angle.zip").write_bytes(buffer.getvalue())


def force_balance(path: Path) -> str:
    local = Local()
    exact = [{"angle_deg": angle, **synthetic.tabulated(angle)} for angle in ANGLES]
    known = local.run("force-balance", TOWER | {"test": {"angles": exact}}).outputs["angles"]
    start = time.process_time()
    test = synthetic.MODEL | {"histories": local.upload("moment-histories", path)}
    read = time.process_time()
    found = local.run("force-balance", TOWER | {"test": test}).outputs["angles"]
    end = time.process_time()
    errors = np.abs([abs(ours["peak_n_m"] / true["peak_n_m"]) - 1 for ours, true in zip(found, known, strict=True)])
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    return (
        f"{len(ANGLES)} angles of {SAMPLES:,} samples, {path.stem} ({path.stat().st_size / 1e6:.0f} MB): "
        f"{end - start:.1f} CPU s, of which {read - start:.1f} reading (target: under 10); {peak_mb:.0f} MB "
        f"(target: under 600); peak moments off by {np.sqrt(np.mean(errors**2)):.1%} RMS, {errors.max():.1%} at "
        f"worst of {len(errors)} random records (target: within 3%)"
    )


def main() -> None:
    integration()
    # A fresh process for each step, so that the memory measured is that step's own.
    fresh = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1)
    with tempfile.TemporaryDirectory() as folder, fresh:
        fresh.submit(write_files, Path(folder)).result()
        for path in sorted(Path(folder).iterdir()):
            print(fresh.submit(force_balance, path).result())


if __name__ == "__main__":
    main()
