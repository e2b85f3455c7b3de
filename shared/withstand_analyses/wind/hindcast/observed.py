"""A station's own record, brought to the hindcast's terms and set beside its storms."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from withstand.assumptions import Assumption
from withstand.errors import InputError
from withstand.extremes.conversion import Measurement, speed_factor
from withstand.extremes.record import StationRecord
from withstand.extremes.sampling import has_days
from withstand.messages import Message
from withstand.typhoon.hindcast import Replay
from withstand.typhoon.passages import Visit
from withstand.typhoon.scoring import matches
from withstand.typhoon.wind_field import AVERAGING_S
from withstand_analyses.core.analysis import Context
from withstand_analyses.wind.common.anemometer import Anemometer, assumed_features, clock_offset_h
from withstand_analyses.wind.hindcast.inputs import Request
from withstand_analyses.wind.hindcast.results import StormRow


@dataclass(frozen=True, kw_only=True)
class Station:
    record: StationRecord
    utc_offset_h: float
    factor: float  # from the speeds as measured to the job's
    assumed_features: list[Message]  # of the anemometer, where neither the request nor the file gives them
    clock_assumptions: list[Assumption]

    @classmethod
    def of(cls, request: Request, context: Context) -> "Station | None":
        """None for a request with no observations."""
        if request.observations is None:
            return None
        record = context.dataset(request.observations).read()
        terrain = request.terrain
        wanted = Measurement(terrain.height_m, AVERAGING_S, terrain.roughness_m)
        anemometer = request.anemometer.over(Anemometer(averaging_s=record.averaging_s or None))
        measured = anemometer.completed(wanted)
        _require_peaks(record, measured)
        if terrain.is_mapped or terrain.sector_roughness_m:
            # The model then has the station's own ground, so only height and averaging are converted.
            wanted = replace(wanted, roughness_m=measured.roughness_m)
        if min(measured.height_m, wanted.height_m) < 3 * measured.roughness_m:
            reason = Message(
                "wind.hindcast.anemometer-too-rough", "Must be under a third of its height, and of the job's."
            )
            raise InputError(reason, field="anemometer.roughness_m")
        offset_h, clock_assumptions = clock_offset_h(request.utc_offset_h, record, request.place.longitude)
        return cls(
            record=record,
            utc_offset_h=offset_h,
            factor=speed_factor(measured, wanted),
            assumed_features=list(assumed_features(anemometer, wanted).values()),
            clock_assumptions=clock_assumptions,
        )

    def add_peaks(self, storms: list[StormRow], replay: Replay, passed: Sequence[Visit]) -> None:
        """Fills in the measured and the modelled peak of each storm that the station saw."""
        pairs = zip(passed, matches(replay, passed, self.record, self.utc_offset_h), strict=True)
        by_id = {visit.path.track.id: match for visit, match in pairs if match}
        for storm in storms:
            if match := by_id.get(storm["id"]):
                storm["measured_m_s"] = round(self.factor * match.measured_m_s, 3)
                storm["modelled_m_s"] = round(match.modelled_m_s, 3)


def _require_peaks(record: StationRecord, measured: Measurement) -> None:
    is_of_means = record.reading is not None and record.reading.statistic == "mean"
    if record.resolution == "monthly":
        reason = Message(
            "wind.ordinary.monthly-record", "Storms cannot be told apart in monthly values. Give hourly or daily ones."
        )
    elif not has_days(record):
        reason = Message(
            "wind.ordinary.annual-record", "Storms cannot be told apart in annual values. Give hourly or daily ones."
        )
    elif measured.averaging_s > 3600 or (record.resolution == "daily" and is_of_means):
        reason = Message("wind.hindcast.long-means", "These are means of over an hour, which hold no storm's peak.")
    else:
        return
    raise InputError(reason, field="observations")
