import gzip
import importlib
import io
import random
import zipfile

import numpy as np
import pytest
import xlsxwriter

from tests.buildings import synthetic
from withstand.errors import InputError, LimitError
from withstand.readers.moments import ReadingOptions, read_moment_histories
from withstand.readers.moments.headers import role, tagged_angle
from withstand.readers.moments.tables import read_long_table
from withstand.readers.table import read_table

MOMENTS = {angle: synthetic.history(600, angle_deg=angle).round(6) for angle in (0, 30, 90)}
CLEAN = synthetic.as_csv(MOMENTS[0])
LINES = CLEAN.decode().splitlines()


def read(data, name="test.csv", **options):
    return read_moment_histories(data, name, ReadingOptions(**options))


def named(column):
    return role(column) is not None


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def by_name(pattern):
    return zipped({pattern.format(angle): synthetic.as_csv(moments) for angle, moments in MOMENTS.items()})


def workbook():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.add_worksheet("Notes").write_column(0, 0, ["Model 1:400", "Smooth floor"])
        for angle, moments in MOMENTS.items():
            sheet = book.add_worksheet(f"{angle}°")
            sheet.write_row(0, 0, ["Time (ms)", "Along-wind moment [N·m]", "Across-wind moment [N·m]", "Mz [Nm]"])
            for place, column in enumerate([4 * np.arange(600), *moments]):
                sheet.write_column(1, place, column.tolist())
    return buffer.getvalue()


def edited(row, text):
    return "\n".join([*LINES[:row], *text, *LINES[row + 1 :]]).encode()


@pytest.mark.parametrize(
    "make",
    [
        lambda: synthetic.many_angles_csv([90, 0, 30], 600),
        lambda: gzip.compress(synthetic.many_angles_csv([0, 30, 90], 600)),
        lambda: by_name("tower2/angle-{:03}.csv"),
        lambda: by_name("{}deg/run 1.txt"),
        lambda: by_name("B2_{}.csv"),
        lambda: zipped(
            {f"run{i}.csv": b"Wind angle: %d\n" % a + synthetic.as_csv(m) for i, (a, m) in enumerate(MOMENTS.items())}
        ),
        workbook,
    ],
)
def test_every_layout_gives_the_same_test(make):
    test = read(make(), "upload")
    assert (test.sampling_rate_hz, test.dimensionless) == (250, False)
    assert [history.angle_deg for history in test.histories] == [0, 30, 90]
    for history in test.histories:
        assert history.moments == pytest.approx(MOMENTS[history.angle_deg])


@pytest.mark.parametrize(
    ("header", "options", "factor"),
    [
        ("time_s,along_n_m,across_n_m,torsion_n_m", {}, 1),
        ("Time [s],M_along (N mm),M_across (N mm),Torque (N mm)", {}, 0.001),
        ("t,along,across,torsion\ns,kN m,kN m,kN m", {}, 1000),
        ("時間 (s),順風向彎矩 (kgf·cm),橫風向彎矩 (kgf·cm),扭矩 (kgf·cm)", {}, 0.0980665),
        ("time (s),My,Mx,Mz", {"along_column": "My", "across_column": "mx", "unit": "lbf in"}, 0.112984829),
        ("", {"along_column": "2", "across_column": "3", "torsion_column": "4", "unit": "N m"}, 1),
    ],
)
def test_names_and_units(header, options, factor):
    test = read(synthetic.as_csv(MOMENTS[0], header=header), **options)
    assert test.histories[0].moments == pytest.approx(factor * MOMENTS[0])
    assert test.sampling_rate_hz == (250 if header else None)


@pytest.mark.parametrize(
    ("text", "angle"),
    [
        ("angle-010", 10),
        ("angle_-10", -10),
        ("B2 22.5deg run3", 22.5),
        ("Wind angle (deg): 30, air 20°C", 30),
        ("風向角45", 45),
        ("rectangle_2", None),
        ("dir1_30deg", None),
    ],
)
def test_angles_in_names(text, angle):
    assert tagged_angle(text) == angle


def test_a_european_spreadsheet_and_rounded_times():
    text = "Balance 2\n\n" + synthetic.as_csv(MOMENTS[0], 3000).decode().replace(",", ";").replace(".", ",")
    test = read(text.replace("\n", "\r\n").encode("utf-16"))
    assert test.histories[0].moments == pytest.approx(MOMENTS[0])
    assert test.sampling_rate_hz == pytest.approx(3000, rel=1e-3)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (edited(300, []), "line 301.*has a gap.*1.192 to 1.2,"),
        (edited(300, [",,,"]), "line 302.*has a gap"),
        (edited(300, ["1.1960,0.7,,0.01"]), "line 301, column across.*has a gap"),
        (edited(300, ["1.1960,NaN,0.1,0.01"]), "line 301, column along.*has a gap"),
        (edited(300, ["1.1960,-999,0.1,0.01"]), "line 301.*-999 is far outside"),
        (edited(300, ["1.1960,0.7,0.1"]), "line 301.*3 cells"),
        (edited(300, [LINES[299]]), "line 302.*has a gap"),
        ("\n".join(LINES + LINES[1:]).encode(), "line 602.*must rise"),
        (edited(0, ["time,along (N),across (N),torsion (N m)"]), "is a force"),
        (synthetic.as_csv(MOMENTS[0] * (np.abs(np.arange(600) - 300) > 20)), "line 282.*stay the same for 41"),
        (edited(0, ["time,along,across,torsion"]), "no known unit"),
        (edited(0, ["time,along (mN m),across (mN m),torsion (mN m)"]), "no known unit"),
        (edited(0, ["time,Mx (N m),My (N m),Mz (N m)"]), "give `along_column`"),
        (edited(0, ["time,along (-),across (N m),torsion (N m)"]), "Some moments are coefficients"),
        ("\n".join(LINES[:100]).encode(), "too short.*99 samples"),
        (by_name("run{}.csv"), "do not say which wind angle"),
        (zipped({"a1.csv": CLEAN, "a2.csv": CLEAN}), "do not say which wind angle"),
        (zipped({"angle 10.csv": CLEAN, "10deg.csv": CLEAN}), "10° is also in"),
        (zipped({"0deg.csv": CLEAN, "9deg.csv": synthetic.as_csv(MOMENTS[0], 500)}), "sampled at 500 Hz"),
        (synthetic.many_angles_csv([0, 1.57], 600).replace(b" (deg)", b""), "degrees or radians"),
        (synthetic.many_angles_csv([0, 30, 0], 600), "0° starts again"),
        (b"", "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_faults_are_named(data, words):
    with pytest.raises(InputError, match=words):
        read(data)


def test_a_unit_option_cannot_overrule_the_header():
    with pytest.raises(InputError, match="is in N m, not N mm"):
        read(CLEAN, unit="N mm")


def test_too_many_angles():
    with pytest.raises(LimitError, match="limit of 100 angles"):
        read(zipped({f"{angle}deg.csv": CLEAN for angle in range(101)}))


def test_damaged_files_are_read_soundly_or_refused():
    rng, sound = random.Random(0), synthetic.many_angles_csv([0, 30], 900)
    scraps = [b"", b",", b"\n", b'"', b"-", b"1e400", b"1e300", b"nan", b"\xff", b"\0", b";", b"angle", b"9", b"."]
    outcomes = set()
    for _ in range(120):
        data = bytearray(sound)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(rng.choice([120, len(data)]))
            data[at : at + rng.choice([0, 1, 5, 200])] = rng.choice(scraps)
        try:
            test = read(bytes(data))
        except InputError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
            assert all(np.isfinite(history.moments).all() for history in test.histories)
    assert outcomes == {"read", "refused"}


LONG = synthetic.many_angles_csv([0, 30], 1500)


@pytest.mark.parametrize(
    ("data", "quick"),
    [
        (LONG, True),
        (b"\xef\xbb\xbfTower B\n\n" + LONG.replace(b"\n", b"\r\n") + b"\r\n", True),
        (LONG.replace(b",", b";").replace(b".", b","), True),
        (LONG.replace(b",", b"\t").rstrip(), True),
        (LONG.replace(b",", b"   "), True),
        (LONG.replace(b"\n30,1.0000", b"\n\n30,1.0000"), True),
        (LONG + b"End of the run\n", False),
        (LONG.decode().encode("utf-16"), False),
    ],
    ids=range(8),
)
def test_the_short_cut_for_long_files_agrees_with_the_table_reader(data, quick):
    table, plain = read_long_table(data, "test", named, None), read_table(data, "test", expect=named)
    assert (not table.columns) == quick
    assert np.array_equal(table.lines, plain.lines)
    assert all(np.array_equal(table.numbers(place), plain.numbers(place)) for place in range(5))


@pytest.mark.parametrize(("time", "words"), [(b"nan", "value is missing"), (b"1,0", "6 cells"), (b"9.0", "has a gap")])
def test_a_fault_deep_in_a_long_file_keeps_its_line(time, words):
    with pytest.raises(InputError, match=f"line 175[23].*{words}"):
        read(LONG.replace(b"\n30,1.0000", b"\n30," + time))


@pytest.mark.parametrize(
    "module", ["arrays", "checks", "columns", "files", "headers", "histories", "openfoam", "tables", "times"]
)
def test_the_released_module_paths_give_the_packages_own_objects(module):
    released = importlib.import_module(f"withstand.readers.moment_{module}")
    package = importlib.import_module(f"withstand.readers.moments.{module}".removesuffix(".histories"))
    assert released.__all__ and all(getattr(released, name) is getattr(package, name) for name in released.__all__)
