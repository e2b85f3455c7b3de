"""What stations recorded, and the shaking at the bridges once it is conditioned on that."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from marshmallow import ValidationError, fields, missing, validates_schema
from scipy.spatial import KDTree

from withstand.bridges.defaults import site_type_of
from withstand.earthquakes.catalogue import Reading
from withstand.earthquakes.conditioning import (
    CORRELATION_WITH_PGA,
    FADE,
    PRIOR_STATIONS,
    Residuals,
    conditioned,
    points_km,
)
from withstand.earthquakes.ground_motion import Motion, Sites
from withstand.earthquakes.scatter import Scatter
from withstand.geo.sphere import distance_km
from withstand.readers.cwa_report import GAL_PER_G, MOST_STATIONS
from withstand_analyses.bridges.common.effects import Shaken
from withstand_analyses.bridges.common.inputs import attribute
from withstand_analyses.core.analysis import Output, assumed, restored, routine
from withstand_analyses.core.display import listed
from withstand_analyses.core.fields import InputSchema, group, items, latitude, longitude, number, text

FARTHEST_STATION_KM = 200
SAME_GROUND_KM = 0.5
_BESIDE_KM = 5  # a station this near a bridge counts however far the earthquake is
_WILDEST = 20  # times more or less than expected: a fault of the instrument or of the unit
_DOUBTFUL = 5  # times more or less than expected: three standard deviations
_NOTICEABLE = 1.01
_FAR, _WEAK, _STRONG, _USED = "left out: too far", "left out: too weak", "used nearby only: too strong", "used"
_FAINT, _ADVICE = "faint", "Check their unit, and the magnitude."
STATION_OUTPUTS = {
    "stations": Output("object", "Stations' effect", "How much the recordings raised or lowered the bridges' PGA."),
    "recordings": Output("table", "Recordings", "Each station's PGA beside the prediction, and whether it was used."),
}


class Station(InputSchema):
    id = text("The station's code.")
    name = text("Its name.")
    latitude = latitude(required=True)
    longitude = longitude(required=True)
    pga_g = number(
        "The geometric mean of its two horizontal peaks.",
        0,
        5,
        above=True,
        hint="Values in gal have a field of their own.",
    )
    pga_gal = number("The same, in cm/s².", 0, 5000, above=True)
    sa03_g = number("Its spectral acceleration at 0.3 s, for HAZUS.", 1e-9, 15)
    sa10_g = number("Its spectral acceleration at 1 s, for HAZUS.", 1e-9, 15)
    site_type = attribute("site_type")
    vs30_m_s = attribute("vs30_m_s")

    @validates_schema
    def _one_unit(self, data: dict[str, Any], **_: Any) -> None:
        if ("pga_g" in data) == ("pga_gal" in data):
            raise ValidationError("Give the PGA either in g or in gal.")


def stations_field(default: Any = missing) -> fields.Field[Any]:
    about = "What stations recorded. The shaking is conditioned on them, place by place."
    return items(about, group("One station.", Station), 0, MOST_STATIONS, default=default)


def readings_of(stations: Sequence[Mapping[str, Any]]) -> tuple[Reading, ...]:
    return tuple(
        Reading(
            own.get("id") or own.get("name") or f"station {place}",
            own["latitude"],
            own["longitude"],
            max(own.get("pga_g") or own["pga_gal"] / GAL_PER_G, 1e-9),
            *map(own.get, ("site_type", "vs30_m_s", "sa03_g", "sa10_g")),
        )
        for place, own in enumerate(stations, 1)
    )


@dataclass(frozen=True)
class Network:
    readings: Sequence[Reading]
    sites: Sites
    relevant: np.ndarray  # near the earthquake, or beside a bridge

    @classmethod
    def of(
        cls, readings: Sequence[Reading], epicentre: tuple[float, float], bridges: Sites, site_type: int
    ) -> "Network":
        """A station of unknown ground has that of a bridge at its side, so that the bridge takes its very shaking."""
        north, east = _values(readings, "latitude"), _values(readings, "longitude")
        apart_km, nearest = KDTree(points_km(bridges.latitude, bridges.longitude)).query(points_km(north, east))
        types = np.array([each.site_type or (site_type_of(each.vs30_m_s) if each.vs30_m_s else 0) for each in readings])
        borrowed = (types == 0) & (apart_km <= SAME_GROUND_KM)
        types = np.where(borrowed, bridges.site_type[nearest], np.where(types == 0, site_type, types))
        same = (apart_km <= SAME_GROUND_KM) & (types == bridges.site_type[nearest])
        vs30_m_s = _values(readings, "vs30_m_s")
        vs30_m_s = np.where(same & np.isnan(vs30_m_s), bridges.vs30_m_s[nearest], vs30_m_s)
        relevant = (distance_km(*epicentre, north, east) <= FARTHEST_STATION_KM) | (apart_km <= _BESIDE_KM)
        return cls(readings, Sites(north, east, types, vs30_m_s, np.zeros_like(types), np.zeros_like(north)), relevant)


@dataclass(frozen=True)
class Correction:
    """What the stations did. By default, nothing."""

    network: Network | None = None
    uses: np.ndarray | None = None  # of each station
    predicted_g: np.ndarray | None = None
    factors: np.ndarray | None = None  # on each bridge's PGA
    event_factor: float = 1.0
    widening: float = 1.0  # of the scatter that is left

    @property
    def used(self) -> np.ndarray:
        return np.zeros(0, dtype=bool) if self.uses is None else np.isin(self.uses, (_USED, _STRONG))

    def effect(self) -> dict[str, Any]:
        """The factors compare each bridge's PGA with what it would be without stations."""
        factors = np.ones(1) if self.factors is None else self.factors
        return {
            "used": int(self.used.sum()),
            "left_out": int((~self.used).sum()),
            "shaking_factor": math.exp(np.log(factors).mean()),
            "least_factor": float(factors.min()),
            "greatest_factor": float(factors.max()),
            "event_factor": self.event_factor,
            "scatter_factor": self.widening,
            "bridges_raised": int((factors > _NOTICEABLE).sum()),
            "bridges_lowered": int((factors < 1 / _NOTICEABLE).sum()),
        }

    def rows(self) -> list[dict[str, Any]]:
        if self.network is None or self.uses is None or self.predicted_g is None:
            return []
        return [
            {"id": each.name, "latitude": each.latitude, "longitude": each.longitude, "pga_g": each.pga_g}
            | {"predicted_pga_g": predicted, "use": use}
            for each, predicted, use in zip(
                self.network.readings, self.predicted_g.tolist(), self.uses.tolist(), strict=True
            )
        ]

    def statement(self) -> str:
        found = self.effect()
        if not found["used"]:
            return "No station's recording is used: the shaking is predicted from the magnitude and the place alone."
        return (
            f"Stations used: {found['used']:,}. They raise the PGA at {found['bridges_raised']:,} of the bridges and "
            f"lower it at {found['bridges_lowered']:,}, by factors from {found['least_factor']:.2f} to "
            f"{found['greatest_factor']:.2f}, whose geometric mean is {found['shaking_factor']:.2f}."
        )

    def alerts(self) -> list[str]:
        """Where the recordings and the reported earthquake cannot both be right."""
        if self.network is None or self.uses is None:
            return []
        if not self.used.any():
            return ["None of the stations could be used."]
        usual = math.exp(np.median(np.log(self._ratios()[self.uses != _FAR])))
        if usual > _DOUBTFUL:
            found = f"{usual:,.0f} times the predicted PGA, so the earthquake may be larger or nearer than reported"
        elif usual < 1 / _DOUBTFUL:
            found = f"1/{1 / usual:,.0f} of the predicted PGA, and if they are faulty the damage is understated"
        else:
            return []
        return [f"The stations typically recorded {found}. {_ADVICE}"]

    def _ratios(self) -> np.ndarray:
        """Of each station's recording to the prediction."""
        assert self.network and self.predicted_g is not None
        return _values(self.network.readings, "pga_g") / np.maximum(self.predicted_g, 1e-30)

    def warnings(self) -> list[str]:
        if self.network is None or self.uses is None:
            return []
        notes = {
            _FAR: routine(f"Stations left out as over {FARTHEST_STATION_KM} km from the epicentre: {{}}."),
            _WEAK: f"Stations left out as under 1/{_WILDEST} of the expected PGA: {{}}. {_ADVICE}",
            _STRONG: f"Stations over {_WILDEST} times the expected PGA, which count only nearby: {{}}. {_ADVICE}",
            _FAINT: f"Stations under 1/{_DOUBTFUL} of the expected PGA, which are used and lower the shaking around "
            "them: {}. Leave out any that is faulty.",
        }
        uses = np.where((self.uses == _USED) & (self._ratios() < 1 / _DOUBTFUL), _FAINT, self.uses)
        named = {
            use: [self.network.readings[index].name for index in np.flatnonzero(uses == use).tolist()] for use in notes
        }
        return [notes[use].format(f"{len(names)} ({listed(names, 10)})") for use, names in named.items() if names]


def corrected(
    shaken: Shaken, bridges: Sites, network: Network, predicted: Motion, scatter: Scatter
) -> tuple[Shaken, Correction]:
    """`predicted` is the motion at the stations, shaped (sources, stations), made as that at the bridges was."""
    assert shaken.distance_km is not None
    residuals = {
        name: np.log(_values(network.readings, f"{name}_g") / np.maximum(predicted[name], 1e-30)) for name in scatter.ln
    }
    usual, wildest = shaken.weights @ residuals["pga"], math.log(_WILDEST)
    uses = np.select([~network.relevant, usual < -wildest, usual > wildest], [_FAR, _WEAK, _STRONG], _USED)
    correction = Correction(network, uses, shaken.weights @ predicted["pga"])
    used = correction.used
    if not used.any():
        return shaken, correction
    places = points_km(network.sites.latitude[used], network.sites.longitude[used])
    known = Residuals(places, {name: own[:, used] for name, own in residuals.items()}, uses[used] == _USED)
    found = conditioned(known, points_km(bridges.latitude, bridges.longitude), shaken.distance_km, scatter)
    weights = shaken.weights * np.exp(found.log_likelihood - found.log_likelihood.max())
    weights /= weights.sum()
    motion = shaken.motion | {name: shaken.motion[name] * np.exp(own) for name, own in found.shifts_ln.items()}
    before, after = shaken.weights @ shaken.motion["pga"], weights @ motion["pga"]
    factors = np.divide(after, before, out=np.ones_like(after), where=(before > 0) & (after > 0))
    event_factor = math.exp(weights @ found.event_terms_ln)
    return (
        replace(shaken, motion=motion, weights=weights, scatter_ln=found.scatter_ln, station_factors=factors),
        replace(correction, factors=factors, event_factor=event_factor, widening=found.widening),
    )


def station_assumptions(correction: Correction, scatter: Scatter, site_type: int) -> list[str]:
    if not correction.used.any():
        return []
    found = [
        assumed(
            f"ln PGA scatters by {scatter.ln['pga']:.2f} about the prediction. {scatter.between_share:.0%} of that "
            f"variance is the event term, and the rest correlates as exp(-3h / {scatter.range_km:g} km)."
        ),
        assumed(
            f"a station of unknown ground has that of a bridge within {SAME_GROUND_KM:g} km, else type {site_type}."
        ),
    ]
    if correction.widening > _NOTICEABLE:
        found.append(
            assumed(
                f"the uncertainty is {correction.widening:.2f} times the relation's, since these recordings scatter "
                f"more. The relation's scatter weighs as {PRIOR_STATIONS} recordings."
            )
        )
    if scatter.near_source_km:
        found.append(
            assumed(
                f"within {scatter.near_source_km:g} km of the rupture, fading to {FADE * scatter.near_source_km:.0f} "
                "km, stations lower the shaking only close beside themselves. They raise it without that limit."
            )
        )
    if "sa10" in scatter.ln:
        found.append(
            restored(
                "where stations give only PGA, Sa(0.3) and Sa(1.0) follow it by Baker and Jayaram's (2008) "
                f"correlations, {CORRELATION_WITH_PGA['sa03']:.2f} and {CORRELATION_WITH_PGA['sa10']:.2f}."
            )
        )
    return found


def _values(readings: Sequence[Reading], name: str) -> np.ndarray:
    """NaN where a station lacks it."""
    return np.array([getattr(each, name) for each in readings], dtype=float)
