"""ShakeCast's facility files. Each facility has its own levels of shaking, which become its curves."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from withstand.bridges.fragility import REFERENCE_PGA_G, ClassCurves, published_curves
from withstand.bridges.inventory import Bridge
from withstand.cautions import Caution
from withstand.errors import InputError
from withstand.messages import Message
from withstand.readers.layout import simple_name
from withstand.readers.records import Record, Records
from withstand.readers.text import shown

_FIELDS = ("externalfacilityid", "facilitytype", "facilityname", "lat", "lon")
_LEVELS = ("green", "yellow", "orange", "red")
_METRIC = re.compile(rf"metric(\w+?)(alpha|beta|)({'|'.join(_LEVELS)})")
_MODELS = {"psa10": ("hazus", "HWB28"), "pga": ("teles", "HWB8C")}


def knows(name: str) -> bool:
    return simple_name(name) in _FIELDS or _METRIC.fullmatch(simple_name(name)) is not None


def is_shakecast(header: Sequence[str]) -> bool:
    names = set(map(simple_name, header))
    return _FIELDS[0] in names and not names & {"class", "spans"}


class ShakeCastRows:
    format = "shakecast"

    def __init__(self, records: Records) -> None:
        self.records, self.counts, self.curves = records, Counter[str](), dict[str, ClassCurves]()
        self.columns = {simple_name(own): own for own in records.header}
        metrics = {found[1] for name in self.columns if (found := _METRIC.fullmatch(name))}
        self.metric = next((name for name in _MODELS if name in metrics), "")
        if not self.metric:
            reason = Message(
                "inventory.shakecast.no-levels",
                "This ShakeCast file gives no levels of PSA10 or PGA. Add them, or a column `class` or `spans`.",
            )
            raise InputError(reason, file=records.file)
        self.model, self.id_column = _MODELS[self.metric][0], self.columns.get(_FIELDS[0])

    def bridge(self, record: Record) -> Bridge:
        identifier, kind, name = (record.cells.get(self.columns.get(own, ""), "")[:200] for own in _FIELDS[:3])
        if kind and not re.search("bridge|hwb", simple_name(kind)):
            raise ValueError(
                Message(
                    "inventory.shakecast.not-a-bridge",
                    "The facility's type is {facility_type}, not a bridge.",
                    facility_type=shown(kind),
                )
            )
        bridge = {"id": identifier or f"line {record.line}", "class": self._class(record), "skew_deg": 0.0}
        if self.model == "teles":  # the levels are the whole bridge's, and take no correction
            bridge |= {"units": 3, "design_pga_g": REFERENCE_PGA_G, "soil_factor": 1}
        return bridge | ({"name": name} if name else {}) | self._position(record)

    def warnings(self) -> list[Caution]:
        return [
            Caution.check(
                "inventory.shakecast.levels-taken-as-medians",
                "ShakeCast's green, yellow, orange and red levels of {metric}, in percent of g, are taken as "
                "the medians of slight, moderate, extensive and complete damage. One that is missing or 0 is "
                "interpolated.",
                metric=self.metric.upper(),
            )
        ]

    def _numbers(self, record: Record, kind: str) -> np.ndarray:
        names = (self.columns.get(f"metric{self.metric}{kind}{level}") for level in _LEVELS)
        return np.array([self.records.number(record, name) for name in names])

    def _class(self, record: Record) -> str:
        alpha, log_sd = self._numbers(record, "alpha"), self._numbers(record, "beta")
        levels = np.where(alpha > 0, alpha, self._numbers(record, ""))
        given = np.flatnonzero(levels > 0)
        if not len(given) or (np.diff(levels[given]) < 0).any() or levels[given[-1]] > 2000:
            raise ValueError(
                Message(
                    "inventory.shakecast.bad-levels",
                    "Its levels of {metric} must be given, rise, and be at most 2,000% of g.",
                    metric=self.metric.upper(),
                )
            )
        if ((log_sd != 0) & (log_sd < 0.05) | (log_sd > 2)).any():
            raise ValueError(Message("inventory.shakecast.bad-beta", "A BETA must be from 0.05 to 2."))
        levels = np.exp(np.interp(range(4), given, np.log(levels[given])))
        base = published_curves(self.model)[_MODELS[self.metric][1]]
        own_sd = np.where(log_sd > 0, log_sd, base.log_sd)
        name = "ShakeCast " + "/".join(f"{each:.4g}" for each in (*levels, *(own_sd if (log_sd > 0).any() else ())))
        self.curves.setdefault(name, replace(base, medians_g=tuple(levels / 100), log_sd=tuple(own_sd), k3d_a=0))
        return name

    def _position(self, record: Record) -> Bridge:
        try:
            north, east = (self.records.number(record, self.columns.get(name)) for name in ("lat", "lon"))
        except ValueError:
            north = east = math.nan
        if abs(north) <= 90 and -180 <= east <= 360 and (north or east):
            return {"latitude": north, "longitude": east}
        return {
            "position_fault": Message("inventory.shakecast.bad-position", "Its LAT and LON are no place in degrees.")
        }
