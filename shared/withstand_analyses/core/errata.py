"""The faults of release 0.1's typhoon speeds. Stored results never change, so whatever builds on one warns of them."""

from collections.abc import Iterable, Mapping
from typing import Any

from withstand.cautions import Caution
from withstand_analyses.core.analysis import FinishedJob

_SOUND_HEIGHT_M = 10
_SOUND_PERIOD_YEARS = 500
_SOUND_ROUGHNESS_M = 0.01


def may_be_faulty(made_by: Mapping[str, Any]) -> bool:
    """From the `process` and `version` of a provenance alone."""
    return made_by["version"].startswith("0.1.") and made_by["process"] in ("design-wind", "wind-map")


def typhoon_terrain(provenance: Mapping[str, Any]) -> tuple[float, float] | None:
    """The height and roughness of a result's typhoon speeds, or None unless it has some from release 0.1."""
    inputs = provenance["inputs"]
    if not (may_be_faulty(provenance) and inputs.get("typhoon")):
        return None
    terrain = inputs.get("terrain", {})  # a map records none unless it was given one
    return terrain.get("height_m", 10), terrain.get("roughness_m", 0.05)


def faults(terrain: tuple[float, float] | None, periods: Iterable[float]) -> list[str]:
    """The warnings for using a result of this `typhoon_terrain` at these return periods."""
    if terrain is None:
        return []
    height_m, roughness_m = terrain
    cautions: list[str] = []
    if height_m > _SOUND_HEIGHT_M:
        cautions.append(
            Caution.stop(
                "errata.speeds-aloft-too-low",
                "This rests on typhoon speeds that Withstand 0.1 gave for a height of {height_m:g} m. Above 10 m they "
                "are too low: at 30 to 200 m, their pressures are 26% to 35% too low.",
                remedy="Compute them again before designing with them.",
                height_m=height_m,
            )
        )
    if roughness_m < _SOUND_ROUGHNESS_M:
        cautions.append(
            Caution.stop(
                "errata.speeds-over-smooth-ground-too-low",
                "This rests on typhoon speeds that Withstand 0.1 gave for a roughness of {roughness_m:g} m. Over "
                "ground so smooth they are too low: at 0.003 m, their pressures by 17%.",
                remedy="Compute them again before designing with them.",
                roughness_m=roughness_m,
            )
        )
    if any(period > _SOUND_PERIOD_YEARS for period in periods):
        cautions.append(
            Caution.check(
                "errata.tail-too-high",
                "This rests on typhoon speeds that Withstand 0.1 gave for return periods beyond 500 years. They may be "
                "up to 20% too high.",
                remedy="Compute them again before designing with them.",
            )
        )
    return cautions


def own_faults(provenance: Mapping[str, Any]) -> list[str]:
    """For a result as a whole, at every return period that it gives."""
    inputs = provenance["inputs"]
    return faults(typhoon_terrain(provenance), [*inputs.get("return_periods", ()), inputs.get("return_period", 0)])


def inherited_faults(earlier: FinishedJob, outputs: Mapping[str, Any]) -> list[str]:
    """For a job that builds on `earlier`. It rests on every `return_period` that its objects and tables name."""
    rows = (row for output in outputs.values() for row in (output if isinstance(output, list) else [output]))
    periods = (row.get("return_period") or 0 for row in rows if isinstance(row, Mapping))
    return faults(typhoon_terrain(earlier.output("provenance")), periods)
