"""Histories as simulations and laboratories save them give the plain table's moments."""

import io
import random

import numpy as np
import pytest
from scipy.io import savemat

from tests.buildings import synthetic
from tests.buildings.test_moment_histories import read, zipped
from withstand.errors import InputError

MOMENTS = synthetic.history(1000, 100).round(6)
TIMES = np.arange(1000) / 100
ABOUT_AXES = np.array([-MOMENTS[1], MOMENTS[0], MOMENTS[2]])  # right-handed, with the wind along x and z up
BY_PLACE = {"time_column": "1", "along_column": "2", "across_column": "3", "torsion_column": "4", "unit": "N m"}
NAMED = {"time_s": TIMES, "along": MOMENTS[0], "across": MOMENTS[1], "torsion": MOMENTS[2]}


def vector(values):
    return " ".join(f"{value:.8g}" for value in values)


def org(parts="pressure viscous porous", moments=ABOUT_AXES, centre="0 0 0"):
    """The moment is shared among the parts, which must be added up again."""
    count = len(parts.split())
    rows = (
        f"{t:g}\t({'(9 1 0) ' * count}) ({f'({vector(m / count)}) ' * count})\n"
        for t, m in zip(TIMES, moments.T, strict=True)
    )
    return f"# Forces\n# CofR : ({centre})\n# Time forces({parts})\tmoments({parts})\n{''.join(rows)}".encode()


def com(title="Moment", rows=slice(None), form="{}", shift=0.0):
    names = "\t".join(form.format(f"{part}_x {part}_y {part}_z") for part in ("total", "pressure", "viscous"))
    body = (
        f"{t:g}\t{form.format(vector(m + shift))}\t{form.format(vector(m))}\t{form.format('0 0 0')}\n"
        for t, m in zip(TIMES[rows], ABOUT_AXES.T[rows], strict=True)
    )
    return f"# {title}\n# CofR : (0 0 0)\n#\n# Time\t{names}\n{''.join(body)}".encode()


def written(save, *values, **more):
    buffer = io.BytesIO()
    save(buffer, *values, **more)
    return buffer.getvalue()


MATRIX = np.vstack([TIMES, MOMENTS])
FILES = {
    "forces.dat": (org(), {}),
    "two parts.dat": (org("pressure viscous"), {}),
    "y up.dat": (org(moments=ABOUT_AXES[[0, 2, 1]] * [[1], [1], [-1]]), {"vertical_axis": "y"}),
    "moment.dat": (com(), {}),
    "bracketed.dat": (com(form="({})"), {}),
    "cut short.dat": (com() + b"10.0\t0.1 0.", {}),
    "restarted.zip": (
        zipped(
            {
                "forces/0/force.dat": com("Force"),
                "forces/0/moment.dat": com(rows=slice(600)) + com(rows=slice(600, 650), shift=0.1).split(b"_z\n")[1],
                "forces/9.5/moment.dat": com(rows=slice(0)),
                "surfaces/6/cut.vtp": bytes(range(256)),
                "probes/0/U": b"# Time U\n0 1\n1 2\n",
                "forces/6/moment.dat": com(rows=slice(600, None)),
            }
        ),
        {},
    ),
    "rows.npy": (written(np.save, MATRIX.T), BY_PLACE),
    "columns.npy": (written(np.save, MATRIX.astype(">f4")), BY_PLACE),
    "fields.npy": (written(np.save, np.rec.fromarrays(list(NAMED.values()), names=list(NAMED))), {"unit": "N m"}),
    "named.npz": (written(np.savez_compressed, fs=100, **NAMED), {"unit": "N m"}),
    "matrix.mat": (written(savemat, {"M": MATRIX.T, "fs": 100}), BY_PLACE),
    "named.mat": (written(savemat, {"run": NAMED, "note": "smooth floor"}, do_compression=True), {"unit": "N m"}),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_moments(name):
    data, options = FILES[name]
    test = read(data, name, **options)
    assert test.histories[0].moments == pytest.approx(MOMENTS, abs=1e-6)
    assert test.sampling_rate_hz == (None if options is BY_PLACE else 100)


def test_openfoams_own_columns_are_read_as_they_are():
    for along, across, torsion in (("3", "2", "4"), ("total_y", "total_x", "total_z")):
        test = read(com(), along_column=along, across_column=across, torsion_column=torsion)
        assert test.histories[0].moments == pytest.approx(MOMENTS * [[1], [-1], [1]], abs=1e-6)


def test_folders_of_cases_give_their_angles():
    for pattern in ("angle {}/postProcessing/forces/0/moment.dat", "{}deg.npz"):
        data, options = FILES["named.npz" if "npz" in pattern else "moment.dat"]
        test = read(zipped({pattern.format(angle): data for angle in (0, 30)}), "all.zip", **options)
        assert [history.angle_deg for history in test.histories] == [0, 30]


def test_a_late_first_row_and_other_tables_beside_openfoams():
    late = zipped({"forces/0/moment.dat": com(rows=slice(200, 600)), "forces/6/moment.dat": com(rows=slice(600, None))})
    assert read(late, "a.zip").histories[0].moments == pytest.approx(MOMENTS[:, 200:], abs=1e-6)
    beside = read(zipped({"moments.csv": synthetic.as_csv(2 * MOMENTS), "forces.dat": org()}), "a.zip")
    assert beside.histories[0].moments == pytest.approx(2 * MOMENTS) and "passed over" in beside.warnings[0]
    data = synthetic.as_csv(MOMENTS, header="time (s),ForceBalance.My,ForceBalance.Mx,torsion")
    named = read(data, along_column="ForceBalance.My", across_column="ForceBalance.Mx", unit="N m")
    assert named.histories[0].moments == pytest.approx(MOMENTS)


@pytest.mark.parametrize(
    ("variables", "angles"),
    [(NAMED | {"angle": 45}, [45]), ({"a": NAMED | {"angle": 30}, "b": NAMED | {"angle": 90}}, [30, 90])],
)
def test_matlabs_angles(variables, angles):
    assert [history.angle_deg for history in read(written(savemat, variables), unit="N m").histories] == angles


def test_what_openfoam_leaves_open_is_said():
    assert "set `vertical_axis` to y" in str(read(FILES["y up.dat"][0]).warnings)
    assert "about the point" in str(read(org(centre="0 0 1.0e-01")).warnings)
    assert "about the point" not in str(read(org(centre="0.0e+00 0 0")).warnings)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (com("Force"), "Upload the moment.dat"),
        (com().replace(b"\n5\t", b"\n5\tx"), "line 505.*not a row of 10 numbers"),
        (written(np.save, MATRIX.T)[:-9], "damaged or cut short"),
        (written(np.save, np.array([{}, {}])), "Python objects"),
        (written(np.save, np.zeros((3, 600, 4))), "3 × 600 × 4"),
        (written(np.save, MATRIX.T), "give `along_column`"),
        (written(savemat, {"note": "nothing"}), "no array of real numbers"),
        (b"MATLAB 7.3 MAT-file".ljust(126) + b"IM", "-v7"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, words):
    with pytest.raises(InputError, match=words):
        read(data)


@pytest.mark.parametrize("name", ["forces.dat", "bracketed.dat", "fields.npy", "named.mat"])
def test_damaged_files_are_read_soundly_or_refused(name):
    rng, (sound, options), refused = random.Random(0), FILES[name], 0
    for _ in range(40):
        data, at = bytearray(sound), rng.randrange(rng.choice([200, len(sound)]))
        data[at : at + rng.choice([1, 5, 200])] = rng.choice([b"", b"(", b"\n", b"nan", b"\xff", b"9", b"#"])
        try:
            assert np.isfinite(read(bytes(data), name, **options).histories[0].moments).all()
        except InputError:
            refused += 1
    assert refused


def test_a_restart_in_a_table_keeps_the_later_run():
    lines = synthetic.as_csv(MOMENTS, 100).splitlines(keepends=True)
    abandoned = synthetic.as_csv(1.1 * MOMENTS, 100).splitlines(keepends=True)[501:561]
    test = read(b"".join([*lines[:501], *abandoned, *lines[501:]]))
    assert test.histories[0].moments == pytest.approx(MOMENTS) and "60 rows from line 502" in test.warnings[0]


@pytest.mark.parametrize(
    "steps",
    [
        1 + 0.3 * np.sin(np.arange(4000) / 200),
        np.where(np.arange(4000) < 2000, 0.6, 1.4),
        np.random.default_rng(0).uniform(0.4, 1.6, 4000),
    ],
    ids=["drifting", "changed", "ragged"],
)
def test_uneven_steps_are_resampled_without_losing_the_high_frequencies(steps):
    def waves(times):
        return np.array([np.sin(2 * np.pi * hertz * times) for hertz in (1, 5, 12)])

    times = np.cumsum(steps) / 100
    text = "time (s),along (N m),across (N m),torsion (N m)\n" + "".join(
        f"{vector(row).replace(' ', ',')}\n" for row in np.vstack([times, waves(times)]).T
    )
    test = read(text.encode())
    moments = test.histories[0].moments
    assert moments == pytest.approx(waves(times[0] + np.arange(moments.shape[1]) / test.sampling_rate_hz), abs=0.02)
    assert "resampled" in test.warnings[0]


def test_a_start_up_is_left_out_unless_the_user_chooses():
    rising, spiked = MOMENTS * np.minimum(TIMES / 0.8, 1) ** 2, MOMENTS.copy()
    spiked[0, :2] = 500
    for moments, fewest in ((rising, 70), (spiked, 2)):
        test = read(synthetic.as_csv(moments, 100))
        assert fewest <= 1000 - test.histories[0].moments.shape[1] <= 250 and "start-up" in test.warnings[0]
    chosen = read(synthetic.as_csv(spiked, 100), start_time=1, end_time=9)
    assert chosen.histories[0].moments == pytest.approx(MOMENTS[:, 100:901]) and not chosen.warnings
    assert read(synthetic.as_csv(rising, 100), start_time=0).histories[0].moments.shape[1] == 1000
