"""The wind kernel against its float64 NumPy definition, on Shanghai's storms, on one core.

`python -m benchmarks.wind_kernel`
"""

import numpy as np

from benchmarks.measuring import cpu_s, run_peer
from withstand.climate.presets import PRESETS
from withstand.typhoon import crossing, kernel, wind_field
from withstand.typhoon.simulation import Simulation

# The baseline is given every advantage: its best block size, positions worked out beforehand, and an iteration that
# stops as soon as speeds are good to about 0.05%.
BLOCKS, BASELINE_TOLERANCE = (1024, 2048, 4096, 8192, 16384), 1e-3


def baseline_ns(simulation: Simulation) -> float:
    """One evaluation of the wind field alone, in blocked float64 NumPy."""
    storms = simulation.draw(np.random.default_rng(0), 300).storms
    storm, points = crossing.points(storms, simulation.circle, simulation.step_h)

    def in_blocks(block: int) -> None:
        for start in range(0, len(storm), block):
            east, north, to_east, to_north, deficit, radius, shape = (
                values[start : start + block] for values in points
            )
            wind_field.site_wind(
                simulation.field, east, north, to_east, to_north, deficit, radius, shape, BASELINE_TOLERANCE
            )

    return min(cpu_s(lambda block=block: in_blocks(block)) for block in BLOCKS) / len(storm) * 1e9


def kernel_ns(simulation: Simulation) -> float:
    """One evaluation with none skipped, and with the track, the land look-up, filling and sector peaks included."""
    storms = simulation.draw(np.random.default_rng(0), 10_000).storms
    steps = np.sum(crossing.steps_inside(storms, simulation.circle.radius_km, simulation.step_h))
    return cpu_s(lambda: simulation.sector_peaks(storms, 16), 25) / steps * 1e9


def main() -> None:
    kernel.warm()
    simulation = Simulation.of(PRESETS["shanghai"].model())
    # In turn, so that a busy spell of the machine falls on both.
    baseline, tuned = np.min([(baseline_ns(simulation), kernel_ns(simulation)) for _ in range(10)], axis=0)
    print(f"blocked float64 NumPy, wind field alone: {baseline:.1f} ns an evaluation")
    print(
        f"kernel, with tracks, land and sectors, nothing skipped: {tuned:.2f} ns, {1000 / tuned:.0f} million a second"
    )
    print(f"kernel against the baseline: {baseline / tuned:.1f} times (target: at least 15)")
    if cases := run_peer("climada_wind"):
        best = max(cases, key=lambda case: case["evaluations_per_s"])
        at_a_site = max(case["storms_per_s"] for case in cases if case["points"] == 1)
        rate = best["evaluations_per_s"]
        print(f"CLIMADA's best: {rate / 1e6:.1f} million a second ({best['model']}, {best['points']:,} points)")
        print(f"  and {at_a_site:.0f} storms a second at one site")
        print(f"kernel against CLIMADA: {1e9 / tuned / rate:.0f} times (target: 20). Its wind model is not ours.")


if __name__ == "__main__":
    main()
