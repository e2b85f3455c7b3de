"""Floor forces and load cases, by statics."""

from dataclasses import replace

import numpy as np
import pytest

from tests.loads.towers import tower
from withstand.loads.codes import storeys
from withstand.loads.codes.parts import Action, Case, Loads, Walls, Working, level

FACING = tower(40, 30, 20, 0.2, across_hz=0.3)
WITH_PARAPET = replace(FACING.building, height_m=42)


def uniform_loads(net_pa, across_pa):
    nothing = level(0)
    return Loads(1, Walls(nothing, nothing, nothing, nothing, level(net_pa), level(across_pa)), 0, [], Working())


def test_shared_walls_give_each_floor_half_a_storey_either_side():
    assert storeys.forces_n(FACING.building, level(2)) == pytest.approx([300, 600, 600, 600, 300])
    assert storeys.base_moment_n_m(WITH_PARAPET, lambda z: z) == pytest.approx(30 * 42**3 / 3)


def test_the_ground_takes_no_force_against_the_wind():
    assert storeys.forces_n(WITH_PARAPET, lambda z: 1.0 * (z > 30))[0] == 0


def test_a_floor_takes_the_storey_below_at_its_own_pressure_and_the_top_one_the_parapet_too():
    forces = storeys.forces_n(WITH_PARAPET, lambda z: z, "storey-below")
    assert forces == pytest.approx([0, 30 * 10 * 10, 30 * 10 * 20, 30 * 10 * 30, 30 * 12 * 40])


def test_a_case_adds_its_actions_on_their_axes_with_their_torques():
    facings, both = [FACING, FACING.turned()], [uniform_loads(2, 5), uniform_loads(3, 7)]
    case = Case("", [Action(0, 0.5, 0.1), Action(1, 0.25, 0.2), Action(1, 1, part="across")])
    onto_width, onto_depth = 0.5 * 2 * 30 * 40, 0.25 * 3 * 20 * 40
    totals = [onto_width + 7 * 20 * 40, onto_depth, 3 * onto_width + 4 * onto_depth]
    assert storeys.case_loads(case, facings, both) == pytest.approx(np.outer(totals, [1, 2, 2, 2, 1]) / 8)


@pytest.mark.parametrize(
    ("actions", "signs"),
    [
        ([Action(0, 1)], [(1, 1, 1), (-1, 1, 1)]),
        ([Action(0, 1, part="across")], [(1, 1, 1), (1, -1, 1)]),
        ([Action(1, 1), Action(1, 1, 0.1)], [(1, 1, 1), (1, 1, -1), (1, -1, 1), (1, -1, -1)]),
    ],
)
def test_only_what_acts_takes_both_signs(actions, signs):
    assert Case("", actions).signed() == signs


@pytest.mark.parametrize("power", [0, 1, 2])
def test_a_power_law_mode_gives_back_its_exponent_and_an_even_mass(power):
    facing = tower(40, 30, 20, power=power)
    assert facing.mode_exponent() == pytest.approx(power)
    assert facing.mass_kg_m(facing.along) == pytest.approx(160 * 30 * 20)
