"""Scores a hindcast on a station's own record."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from withstand.errors import InputError
from withstand.extremes.conversion import Measurement, speed_factor
from withstand.extremes.record import StationRecord
from withstand.extremes.sampling import has_days
from withstand.typhoon.hindcast import Replay
from withstand.typhoon.passages import Visit
from withstand.typhoon.scoring import NEAR_KM, WIDEST_GAP_H, matches, score
from withstand.typhoon.wind_field import AVERAGING_S
from withstand_analyses.core.analysis import Context, Inputs, assumed, routine
from withstand_analyses.core.display import Display, display, listed
from withstand_analyses.wind.common.anemometer import clock_offset_h
from withstand_analyses.wind.common.terrain_inputs import is_mapped

Rows = list[dict[str, Any]]

_FEW_STORMS, _LARGE_BIAS = 10, 0.15
METHOD = (
    "A storm's measured peak is the record's highest speed while the storm was inside the circle. It is compared with "
    "the model's highest at the times observed or, for daily values, on the days observed. A storm counts only if "
    f"the record has a value within {WIDEST_GAP_H:g} hours, or on the day, of its modelled peak. When two cyclones are "
    "near at once, a value belongs to the one that is modelled to bring more wind."
)


@dataclass(frozen=True)
class Station:
    record: StationRecord
    utc_offset_h: float
    factor: float  # from the speeds as measured to the job's
    warnings: list[str]
    assumptions: list[str]

    @classmethod
    def of(cls, inputs: Inputs, longitude: float, context: Context) -> "Station":
        record, terrain = context.dataset(inputs["observations"]).read(), inputs["terrain"]
        if not has_days(record):
            raise InputError(
                f"Storms cannot be told apart in {record.resolution} values. Give hourly or daily ones.",
                field="observations",
            )
        wanted = Measurement(terrain["height_m"], AVERAGING_S, terrain["roughness_m"])
        stated = ({"averaging_s": record.averaging_s} if record.averaging_s else {}) | inputs.get("anemometer", {})
        measured, statistic = Measurement(**asdict(wanted) | stated), record.reading and record.reading.statistic
        uniform = not is_mapped(terrain) and "sector_roughness_m" not in terrain
        if measured.averaging_s > 3600 or (record.resolution == "daily" and statistic == "mean"):
            raise InputError("These are means of over an hour, which hold no storm's peak.", field="observations")
        if not uniform:  # the model then has the station's own ground, so only height and averaging are converted
            wanted = replace(wanted, roughness_m=measured.roughness_m)
        if min(measured.height_m, wanted.height_m) < 3 * measured.roughness_m:
            raise InputError("Must be under a third of its height, and of the job's.", field="anemometer.roughness_m")
        offset_h, assumptions = clock_offset_h(inputs.get("utc_offset_h"), record, longitude)
        words = {"height_m": f"a height of {wanted.height_m:g} m", "averaging_s": "10-minute means"}
        words["roughness_m"] = f"a roughness of {wanted.roughness_m:g} m"
        warnings = []
        if unknown := [text for name, text in words.items() if name not in stated]:
            warnings.append(
                f"The anemometer is taken to have {listed(unknown)}. If it has not, describe it: gusts are about 40% "
                "above means, and a day's mean is far below its peak."
            )
        assumptions.append(assumed("the station stands at the site."))
        return cls(record, offset_h, speed_factor(measured, wanted), warnings, assumptions)

    def beside(self, replay: Replay, passed: Sequence[Visit]) -> dict[str, dict[str, float]]:
        """The columns that `storms` gains, by the id of each storm that the station saw."""
        found = zip(passed, matches(replay, passed, self.record, self.utc_offset_h), strict=True)
        return {
            visit.path.track.id: {"measured_m_s": round(self.factor * match.measured_m_s, 3)}
            | {"modelled_m_s": round(match.modelled_m_s, 3)}
            for visit, match in found
            if match
        }


def scores(seen: Rows) -> Rows:
    groups = {
        "all": seen,
        f"within {NEAR_KM:g} km": [storm for storm in seen if storm["closest_km"] <= NEAR_KM],
        f"beyond {NEAR_KM:g} km": [storm for storm in seen if storm["closest_km"] > NEAR_KM],
    }
    rows = []
    for name, storms in groups.items():
        if storms:
            found = score(*([storm[column] for storm in storms] for column in ("modelled_m_s", "measured_m_s")))
            rows.append({"group": name} | {key: v if v is None else round(v, 3) for key, v in asdict(found).items()})
    return rows


def sentence(overall: Mapping[str, Any]) -> str:
    return (
        f" Against the station's peaks in {overall['storms']} of them, the model's bias is {overall['bias_m_s']:+.1f} "
        f"m/s and its RMS error {overall['rmse_m_s']:.1f} m/s."
    )


def table(rows: Rows) -> Display:
    formats = {"group": "", "storms": "d", "bias_m_s": "+.1f", "rmse_m_s": ".1f"}
    formats |= {"modelled_over_measured": ".2f", "correlation": ".2f"}
    return display("Against the station", rows, formats, "Storms by closest approach. Bias is modelled less measured.")


def warnings(station: Station, rows: Rows) -> list[str]:
    if not rows:
        first, last = (str(time)[:10] for time in station.record.time[[0, -1]])
        return [f"The observations, from {first} to {last}, cover no storm's peak, so there are no scores."]
    said = list(station.warnings)
    if rows[0]["storms"] < _FEW_STORMS:
        said.append(routine(f"The scores rest on only {rows[0]['storms']} of the storms."))
    for row in rows:
        ratio = row["modelled_over_measured"]
        if row["group"].startswith("within") and ratio and abs(ratio - 1) > _LARGE_BIAS:
            said.append(
                f"In storms {row['group']}, which set design speeds, the model gives {ratio:.2f} times what the "
                "station measured. Check the anemometer, and whether the job's terrain describes the station's "
                "ground."
            )
    return said
