"""The `terrain` input of the wind analyses, and the statements that go with it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from marshmallow import ValidationError, validates_schema

from withstand.errors import InputError
from withstand.extremes.conversion import gradient_height_m
from withstand.terrain.ground import LEAST_GAIN, SEA_ROUGHNESS_M, Ground
from withstand.terrain.maps import FARTHEST_LATITUDE
from withstand.terrain.upwind import upwind_of
from withstand_analyses.core import fields as f
from withstand_analyses.core.analysis import assumed, restored

MOST_SECTORS = 72
FARTHEST_MAPPED = FARTHEST_LATITUDE - 3  # the rays reach 300 km
_SPEED_UP = "The factor on the speed. From a code's factor on the pressure, such as Kzt, take the square root."
_HILLY_M, _HIGHEST_MAST_M = 100, 50


class Terrain(f.InputSchema):
    roughness_m = f.number(
        "Roughness length of the ground at the site. 0.05 is open country (GB 50009 class B); 1 is a city.",
        0.0001,
        3,
        default=0.05,
    )
    height_m = f.number("Height above the ground at which speeds are wanted.", 1, 1000, default=10)
    surroundings = f.choice(
        "Uniform surroundings are the codes' flat ground of one roughness. Mapped ones take the sea, land and relief "
        "round the site from built-in maps, by direction.",
        ["uniform", "mapped"],
        default="uniform",
    )
    sector_roughness_m = f.items(
        "The roughness length upwind in each of any number of equal sectors, clockwise from one centred on north.",
        f.number("Metres.", 0.0001, 3),
        1,
        MOST_SECTORS,
    )
    speed_up = f.either(
        "A hill's factor on the mean speed at that height: one number, or a list by sector.",
        f.number(_SPEED_UP, 1, 2.5),
        f.items("Clockwise from a sector centred on north.", f.number(_SPEED_UP, 1, 2.5), 1, MOST_SECTORS),
    )
    sea_roughness_m = f.number(
        f"The roughness of the sea in a storm, for mapped surroundings. By default, {SEA_ROUGHNESS_M}.", 0.0001, 0.05
    )

    @validates_schema
    def _consistent(self, data: dict[str, Any], **_: Any) -> None:
        if data["height_m"] < 3 * data["roughness_m"]:
            raise ValidationError(
                "Must be at least three times the roughness: no wind profile holds lower.", "height_m"
            )
        if data["height_m"] < 3 * max(data.get("sector_roughness_m", [0])):
            raise ValidationError("Must be at least three times the largest roughness by sector.", "height_m")
        if "sea_roughness_m" in data and not is_mapped(data):
            raise ValidationError("Applies only to mapped surroundings.", "sea_roughness_m")


def is_mapped(terrain: Mapping[str, Any]) -> bool:
    """`terrain` may be a stored `site` of release 0.1, which knew only uniform ground."""
    return terrain.get("surroundings") == "mapped"


def check_mapped(terrain: Mapping[str, Any], latitude: float | None) -> None:
    if is_mapped(terrain) and (latitude is None or abs(latitude) > FARTHEST_MAPPED):
        raise InputError(
            f"Mapped surroundings need a site, within {FARTHEST_MAPPED:g}° of the equator.",
            field="terrain.surroundings",
        )


def ground_of(terrain: Mapping[str, Any], latitude: float = 0.0, longitude: float = 0.0) -> Ground:
    """The position matters only to mapped surroundings."""
    return Ground(
        terrain["height_m"],
        terrain["roughness_m"],
        upwind_of(latitude, longitude) if is_mapped(terrain) else None,
        tuple(terrain.get("sector_roughness_m", ())),
        tuple(np.atleast_1d(terrain.get("speed_up", ())).tolist()),
        terrain.get("sea_roughness_m", SEA_ROUGHNESS_M),
    )


def quantity(terrain: Mapping[str, Any]) -> str:
    ground = "roughness by sector" if "sector_roughness_m" in terrain else f"roughness {terrain['roughness_m']:g} m"
    features = ["mapped surroundings"] * is_mapped(terrain) + ["a hill's speed-up"] * ("speed_up" in terrain)
    return f"10-minute mean at {terrain['height_m']:g} m over {ground}" + (
        f", with {' and '.join(features)}" if features else ""
    )


def terrain_assumptions(ground: Ground) -> list[str]:
    said = [
        restored(
            "height and roughness change the speed by Eurocode 1's profile and Simiu and Scanlan's gust factors. The "
            f"profile is taken to level off at {gradient_height_m(ground.roughness_m):,.0f} m, and the wind's "
            "direction to be that at 10 m."
        )
    ]
    if ground.is_uniform:
        said.append(assumed("the ground is flat and of one roughness, as in the codes."))
    if ground.upwind:
        said += [
            restored("wind off the sea takes the land's profile over 20 km, by Vickery and others' rule."),
            assumed(
                f"the sea in a storm has a roughness of {ground.sea_roughness_m:g} m, and higher wind needs a longer "
                "run over land to feel it. The shelter of land and relief is fitted to masts in cyclones, most of them "
                "on the hilly coasts of Hong Kong and Taiwan."
            ),
        ]
    return said


def terrain_warnings(ground: Ground) -> list[str]:
    said = []
    if ground.upwind and ground.upwind.relief_m > _HILLY_M and max(ground.speed_up, default=1) == 1:
        said.append(
            "The country round the site is hilly. The maps show its shelter, but no single hill: on a hilltop, a "
            "ridge or a cliff the wind is faster than this. Give the hill's speed-up there."
        )
    if ground.upwind and ground.upwind.relief_m <= _HILLY_M and ground.is_held(MOST_SECTORS).any():
        said.append(
            "The shelter of land was fitted mostly on hilly, wooded and built-up coasts. Flat, bare country gives "
            "less: at US coastal airports, mapped return levels are about 10% under the measured ones."
        )
    if ground.upwind and ground.height_m > _HIGHEST_MAST_M:
        said.append(
            "The shelter of mapped surroundings was fitted to masts near the ground, and is untested this high."
        )
    return said


def floor_warning(where: str) -> str:
    return (
        f"Shelter is held to {LEAST_GAIN:.0%} of the speed without it, {where}. If the ground is rougher in every "
        "direction, give that as the site's roughness."
    )
