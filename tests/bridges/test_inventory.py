import pytest

from withstand.bridges.inventory import ATTRIBUTES, skew_fault


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [
        ("latitude", -90, 90),
        ("longitude", -180, 360),
        ("skew_deg", -89, 99),
        ("site_type", 1, 7),
        ("foundation_factor", 1, 2),
        ("nbi_class", 0, 999),
        ("approach_nbi_class", 0, 999),
        ("approach_spans", 0, 9999),
    ],
)
def test_the_ranges_that_geometry_teles_and_the_nbis_fields_fix(name, low, high):
    assert (ATTRIBUTES[name].low, ATTRIBUTES[name].high) == (low, high)


def test_one_span_is_allowed_and_so_is_zero_for_a_size_depth_or_cost():
    assert ATTRIBUTES["spans"].low == 1
    amounts = [name for name in ATTRIBUTES if name.endswith("_m") or "cost" in name]
    assert {ATTRIBUTES[name].low for name in amounts} == {0}


def test_a_skew_between_89_degrees_and_the_code_for_varying_is_a_fault():
    assert [skew_fault(skew) is not None for skew in (0, 89, 89.5, 90, 98, 99)] == [
        False,
        False,
        True,
        True,
        True,
        False,
    ]
