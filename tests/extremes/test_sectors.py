import numpy as np
import pytest

from withstand.extremes.sectors import sector_centres_deg, sector_names, sector_of


@pytest.mark.parametrize("count", [1, 4, 12, 36])
def test_a_sector_reaches_half_its_width_either_side_of_its_centre(count):
    centres, half = np.array(sector_centres_deg(count)), 180 / count
    assert centres == pytest.approx(np.linspace(0, 360, count, endpoint=False))
    for offset in (-half, 0.99 * half):
        assert sector_of((centres + offset) % 360, count).tolist() == list(range(count))
    assert sector_of([np.nan], count).tolist() == [-1]


def test_names():
    assert sector_names(1) == ["All"]
    assert sector_names(3) == ["0°", "120°", "240°"]
    assert sector_names(8) == ["N", "NE", "E", "SE", "S", "SW", "W", "NW"]
    assert sector_names(16)[:3] == ["N", "NNE", "NE"]
