"""The `site` input of the typhoon analyses: a preset city, or a position."""

from dataclasses import dataclass
from typing import Any

from marshmallow import ValidationError, validates_schema

from withstand.climate.presets import PRESETS, Preset
from withstand.messages import Message
from withstand.typhoon.basins import Basin, basin_of
from withstand_analyses.core import fields as f


class SiteSchema(f.InputSchema):
    preset = f.choice("A city whose storm climate is already fitted. Or give a latitude and longitude.", PRESETS)
    latitude = f.latitude()
    longitude = f.longitude()
    name = f.text("What the report calls the site.", longest=80)

    @validates_schema
    def _one_way(self, data: dict[str, Any], **_: Any) -> None:
        coordinates = [name for name in ("latitude", "longitude") if name in data]
        if "preset" in data and coordinates:
            raise ValidationError(Message("wind.site.preset-and-position", "Give a preset or a position, not both."))
        if "preset" not in data and len(coordinates) < 2:
            raise ValidationError(Message("wind.site.no-position", "Give a preset, or both latitude and longitude."))


@dataclass(frozen=True, kw_only=True)
class Place:
    """Where a site is, and what it is called."""

    name: str
    latitude: float
    longitude: float  # from -180 to 180
    preset: Preset | None = None

    @classmethod
    def at(cls, latitude: float, longitude: float, name: str | None = None) -> "Place":
        if longitude > 180:
            longitude = round(longitude - 360, 10)
        north_or_south = "S" if latitude < 0 else "N"
        east_or_west = "W" if longitude < 0 else "E"
        position = f"{abs(latitude):g}°{north_or_south}, {abs(longitude):g}°{east_or_west}"
        return cls(name=name or position, latitude=latitude, longitude=longitude)

    @property
    def basin(self) -> Basin:
        return basin_of(self.latitude, self.longitude)


@dataclass(frozen=True, kw_only=True)
class Site:
    """As the request gives it."""

    preset: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    name: str | None = None

    @property
    def place(self) -> Place:
        if self.preset:
            city = PRESETS[self.preset]
            return Place(name=self.name or city.name, latitude=city.latitude, longitude=city.longitude, preset=city)
        assert self.latitude is not None and self.longitude is not None
        return Place.at(self.latitude, self.longitude, self.name)
