from withstand.bridges.inventory import skew_fault


def test_a_skew_between_89_degrees_and_the_code_for_varying_is_a_fault():
    assert [skew_fault(skew) is not None for skew in (0, 89, 89.5, 90, 98, 99)] == [
        False,
        False,
        True,
        True,
        True,
        False,
    ]
