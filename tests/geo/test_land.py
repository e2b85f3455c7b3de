import numpy as np
import pytest

from withstand.geo.land import is_land, land_window


def test_known_places():
    assert is_land([23.7, -25, 27.5, -17.8, -90], [121, 134, -81.3, 178, 0]).all()  # Taiwan to the South Pole
    assert not is_land([24.3, 0, 25, 90], [119.6, -140, -90, 0]).any()  # the Taiwan Strait to the North Pole
    assert is_land(27.5, 278.7)


def test_land_covers_29_percent_of_the_globe():
    _, latitudes, mask = land_window(-180, -90, 180, 90)
    assert np.average(mask.mean(axis=1), weights=np.cos(np.radians(latitudes))) == pytest.approx(0.29, abs=0.005)


def test_a_window_runs_across_180_degrees():
    longitudes, latitudes, mask = land_window(177, -19, -179, -16)
    assert longitudes[0] < 177 and longitudes[-1] > 181 and np.diff(longitudes) == pytest.approx(0.1)
    assert mask.shape == (len(latitudes), len(longitudes)) and 0.05 < mask.mean() < 0.2  # Fiji
