"""The cyclone basins, and what differs from one to the next."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from withstand import fitted
from withstand.geo.sphere import wrap_longitude
from withstand.messages import Message
from withstand.typhoon.parameters import ShapeRelation, SizeRelation

ATKINSON_HOLLIDAY = (6.7, 0.644)  # by which the western Pacific's older winds and pressures were made from each other
# The watershed of Mexico and Central America, which parts the eastern Pacific from the Atlantic.
_DIVIDE_LONGITUDES = (-115, -103, -99, -95, -90, -86, -84, -81, -79, -77, -76)
_DIVIDE_LATITUDES = (90, 24, 19, 17.2, 15, 13.5, 10, 8.6, 9.2, 8, 0)


@dataclass(frozen=True)
class Basin:
    id: str
    name: str
    size: SizeRelation
    complete_from: int  # the first season in which every strong storm was seen, and its strength judged (assumed)

    @property
    def wind_pressure(self) -> tuple[float, float]:
        """The factor and exponent of `1-minute knots = factor deficit^exponent`."""
        return fitted.WIND_PRESSURE.get(self.id, ATKINSON_HOLLIDAY)

    @property
    def shape(self) -> ShapeRelation:
        return ShapeRelation(fitted.SHAPE_INTERCEPTS[self.id], sd=fitted.SHAPE_SD)


# The Americas' size is Vickery and Wadhera's. The others are regressions on JTWC's radii at fixes of 64 kt and over.
BASINS = {
    basin.id: basin
    for basin in (
        Basin(
            "western-pacific",
            Message("wind.basin.western-pacific", "western North Pacific"),
            SizeRelation(3.395, -4.07e-5, 0.0087, 0.46),
            1945,
        ),
        Basin("eastern-pacific", Message("wind.basin.eastern-pacific", "eastern North Pacific"), SizeRelation(), 1971),
        Basin("north-atlantic", Message("wind.basin.north-atlantic", "Atlantic"), SizeRelation(), 1900),
        Basin(
            "north-indian",
            Message("wind.basin.north-indian", "north Indian Ocean"),
            SizeRelation(3.505, -5.90e-5, -0.0030, 0.47),
            1990,
        ),
        Basin(
            "south-indian",
            Message("wind.basin.south-indian", "south Indian Ocean"),
            SizeRelation(3.069, -3.07e-5, 0.0201, 0.46),
            1981,
        ),
        Basin(
            "south-pacific",
            Message("wind.basin.south-pacific", "South Pacific"),
            SizeRelation(3.124, -3.70e-5, 0.0209, 0.43),
            1981,
        ),
    )
}


def basin_numbers(latitude: ArrayLike, longitude: ArrayLike) -> NDArray[np.intp]:
    """Places in BASINS. The South Atlantic, which has too few cyclones to fit, counts with the North."""
    north, east = np.asarray(latitude), wrap_longitude(longitude)
    where = {
        "south-indian": (north < 0) & (east >= 10) & (east < 135),
        "south-pacific": (north < 0) & ((east >= 135) | (east < -70)),
        "western-pacific": (east >= 100) | (east == -180),
        "north-indian": east >= 40,
        "eastern-pacific": (north >= 0) & (north < np.interp(east, _DIVIDE_LONGITUDES, _DIVIDE_LATITUDES)),
    }
    order = list(BASINS)
    return np.select(list(where.values()), [order.index(name) for name in where], order.index("north-atlantic"))


def basin_of(latitude: float, longitude: float) -> Basin:
    return list(BASINS.values())[int(basin_numbers(latitude, longitude))]
