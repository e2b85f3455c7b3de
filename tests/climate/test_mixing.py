"""What a simulation keeps, against the years that it was made from."""

from dataclasses import replace

import numpy as np
import pytest

from withstand.climate.laws import SectorLaws
from withstand.climate.levels import BANDS, level_of
from withstand.climate.mixing import Climate, Cutoffs, Gains, simulate, year_tables
from withstand.climate.presets import PRESETS, STATION_SECTORS
from withstand.typhoon.simulation import Simulation

YEARS = 60
SEED = np.random.SeedSequence(3)
TYPHOON = Simulation.of(PRESETS["hong-kong"].model(), step_h=1)
ORDINARY = SectorLaws(np.array([12.0, 14]), np.full(2, 2.0), np.ones(2))
GAINS = Gains(typhoon=np.array([1.5, 0.8]), synoptic=np.array([1.2, 0.9]))
MIXED = Climate(2, TYPHOON, ORDINARY, np.array([1, 0.5]), GAINS)


def years_of(climate, years=YEARS):
    ((tables, peaks, _),) = year_tables(climate, SEED, years, 0.0)
    return tables, peaks


def every_level(sparse):
    return np.repeat(*sparse).tolist()


@pytest.mark.parametrize(
    ("climate", "curves", "tails", "kinds"),
    [
        (Climate(2, TYPHOON), ["mixed"], ["mixed"], []),
        (Climate(2, None, ORDINARY, gains=GAINS), ["mixed", "uniform"], ["mixed", "uniform"], []),
        (Climate(2, TYPHOON, ORDINARY), ["mixed", "typhoon", "synoptic"], ["mixed", "typhoon"], []),
        (
            MIXED,
            ["mixed", "load", "typhoon", "synoptic", "uniform"],
            ["mixed", "typhoon", "uniform"],
            ["typhoon", "synoptic"],
        ),
    ],
)
def test_what_each_climate_keeps(climate, curves, tails, kinds):
    assert (climate.curve_names, climate.tail_names, climate.kinds_kept) == (curves, tails, kinds)


def test_a_year_takes_the_higher_kind_of_storm_each_with_its_own_gain():
    flat, flat_peaks = years_of(replace(MIXED, gains=None))
    tables, peaks = years_of(MIXED)
    typhoon, ordinary = flat["typhoon"], flat["synoptic"]
    assert peaks == pytest.approx(flat_peaks * GAINS.typhoon)
    assert tables["mixed"] == pytest.approx(np.maximum(typhoon * GAINS.typhoon, ordinary))
    assert tables["uniform"] == pytest.approx(np.maximum(typhoon, ordinary / GAINS.synoptic))
    assert years_of(Climate(2, TYPHOON, gains=GAINS))[0]["uniform"] == pytest.approx(typhoon)


def test_ordinary_storms_alone_give_just_the_years_asked_for():
    batches = year_tables(Climate(2, None, ORDINARY), SEED, 20_001, 0.0)
    assert sum(len(tables["mixed"]) for tables, _, _ in batches) == 20_001


def test_a_whole_run_keeps_every_year_and_storm():
    tables, peaks = years_of(MIXED)
    tally = simulate(MIXED, SEED, YEARS, Cutoffs.none(MIXED), whole=True, table_years=7)
    for name, table in (tables | {"load": tables["mixed"] * np.float32([1, 0.5])}).items():
        assert every_level(tally["curves"][name]) == sorted(level_of(table.max(axis=1)))
    assert len(tally["tails typhoon"]) == np.count_nonzero(tables["typhoon"] > 1 / 128)
    for key, name in (("table", "mixed"), ("table typhoon", "typhoon"), ("table synoptic", "synoptic")):
        assert tally[key] == pytest.approx(100 * tables[name][:7], abs=0.501)
    cells, counts = tally["storms"]
    by_column = np.bincount(cells // BANDS % 4, counts)
    assert by_column[:3].tolist() == [*(peaks >= 1).sum(axis=0), (peaks >= 1).any(axis=1).sum()]


def test_cut_offs_lose_nothing_above_them_though_a_gain_lifts_a_skipped_wind():
    tables, _ = years_of(MIXED)
    level = int(level_of(24))
    cutoffs = Cutoffs(dict.fromkeys(MIXED.curve_names, level), dict.fromkeys(MIXED.tail_names, np.full(2, level)))
    tally = simulate(MIXED, SEED, YEARS, cutoffs, table_years=7)
    for name, table in tables.items():
        highest = table.max(axis=1)
        assert every_level(tally["curves"][name]) == sorted(level_of(highest[highest >= 24]))
    assert len(tally["tails mixed"]) == np.count_nonzero(tables["mixed"] >= 24)
    assert not {"storms", "table"} & set(tally)
    whole = simulate(MIXED, SEED, YEARS, cutoffs, whole=True)
    assert every_level(whole["curves"]["typhoon"]) == sorted(level_of(tables["typhoon"].max(axis=1)))
    assert "table" not in whole


def test_calm_years_are_counted_and_a_table_stops_at_what_16_bits_hold():
    laws = SectorLaws(np.array([-100.0]), np.array([2.0]), np.ones(1))
    calm = Climate(1, synoptic=laws)
    for whole in (False, True):
        assert every_level(simulate(calm, SEED, 5, Cutoffs.none(calm), whole)["curves"]["mixed"]) == [0] * 5
    wild = Climate(1, synoptic=replace(laws, mode_m_s=np.array([700.0])))
    assert simulate(wild, SEED, 5, Cutoffs.none(wild), whole=True, table_years=1)["table"] == 65_500


def test_the_floor_is_the_lowest_cut_off_that_a_typhoon_can_reach():
    curves = {"mixed": level_of(30), "synoptic": level_of(5)}
    assert Cutoffs(curves, {"mixed": level_of([40, 20])}).floor_m_s == 20
    assert Cutoffs(curves, {"mixed": level_of([40, 35])}).floor_m_s == 30


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_stands_where_its_storms_were_fitted(name):
    preset = PRESETS[name]
    model = preset.model()
    assert (model.latitude, model.longitude) == (preset.latitude, preset.longitude)


def test_a_presets_station_is_fitted_for_each_number_of_sectors():
    assert sorted(map(int, PRESETS["hong-kong"].station_fit()["fits"])) == sorted(STATION_SECTORS)
