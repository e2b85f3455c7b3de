"""A 40-year hourly record, GPD by likelihood, 1,000 resamples, against pyextremes: `python -m benchmarks.extremes`.

Both are timed from the record in memory to the 50-year speed and its interval, after their imports.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from benchmarks.measuring import run_peer
from withstand.extremes import sampling
from withstand.extremes.methods import fit_peaks
from withstand.extremes.record import StationRecord
from withstand_analyses.local import Local

LEAST_RATIO = 20


def synthetic_record() -> StationRecord:
    """The length of a vector whose parts each remember the last few hours: Rayleigh speeds, in storms."""
    times = np.arange("1980", "2020", dtype="datetime64[h]").astype("datetime64[s]")
    parts = lfilter([1], [1, -0.96], np.random.default_rng(0).normal(0, 1.3, (2, len(times))))
    return StationRecord(times, np.hypot(*parts).round(2), None, None, "hourly")


def ours(record: StationRecord, threshold_m_s: float) -> tuple[int, list[float]]:
    speed = np.where(sampling.spike_flags(record), 0, record.speed_m_s)
    days = sampling.Days.of(sampling.day_numbers(record), speed)
    peaks = days.storm_peaks(days.storms(threshold_m_s)).speed_m_s
    fit = fit_peaks(peaks, threshold_m_s, sampling.years_observed(record), "pot-mle", np.random.default_rng(0), 1000)
    speeds, bounds = fit.levels(np.array([50.0]))
    return len(peaks), [speeds[0], *bounds[0]]


def whole_job_s(record: StationRecord, threshold_m_s: float) -> float:
    local, rows = Local(), zip(record.time.astype(str).tolist(), record.speed_m_s.tolist(), strict=True)
    text = "time,speed (m/s)\n" + "".join(f"{when},{speed}\n" for when, speed in rows)
    inputs = {"record": local.upload("station-record", text.encode()), "method": "pot-mle", "sampling": "storms"}
    inputs |= {"threshold_m_s": threshold_m_s, "storm_threshold_m_s": threshold_m_s}
    local.run("station-extremes", inputs | {"resamples": 200})  # loads Matplotlib, as a worker has
    start = time.process_time()
    local.run("station-extremes", inputs)
    return time.process_time() - start


def show(name: str, cpu_s: float, peaks: int, speeds: list[float]) -> None:
    print(f"{name:11} {cpu_s:6.2f} CPU s, {peaks} peaks, V50 {speeds[0]:.2f} ({speeds[1]:.2f} to {speeds[2]:.2f}) m/s")


def main() -> int:
    record = synthetic_record()
    threshold_m_s = float(np.percentile(record.speed_m_s, 99.9))
    start = time.process_time()
    found = ours(record, threshold_m_s)
    cpu_s, job_s = time.process_time() - start, whole_job_s(record, threshold_m_s)
    show("Withstand", cpu_s, *found)
    print(f"The whole job, with its figures and report: {job_s:.2f} CPU s")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "record.npz"
        np.savez(path, time=record.time, speed_m_s=record.speed_m_s, threshold_m_s=threshold_m_s)
        peer = run_peer("pyextremes_gpd", path)
    if peer is None:
        return 0
    show("pyextremes", **peer)
    ratio = peer["cpu_s"] / cpu_s
    print(f"{ratio:.0f} times as fast (target: {LEAST_RATIO}); the whole job, {peer['cpu_s'] / job_s:.0f} times")
    return int(ratio < LEAST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
