import gzip
import io
import json
import random

import numpy as np
import pytest
import xlsxwriter

from tests.support.quakes import cwa_report, shakemap_xml
from withstand.errors import InputError
from withstand.readers.bridges import read_inventory
from withstand.readers.catalogue import read_catalogue
from withstand.readers.cwa_report import read_report
from withstand.readers.shakemap import read_shakemap
from withstand_analyses.core.packing import to_json

OURS = "id,name,class,spans,length_m,latitude,longitude\nA,Río,hwb2c,3,90.5,24.1,120.6\nB,Two,HWB5S,4,120,23.5,121\n"
TELES = (
    "ID,Name,Office,Route_name,Length,Width,Numunits,Numspans,Skewangle,Z_coeff,Soiltype,SoilLqf,Class,X,Y,Comp_year\n"
    "A04-0030-061A,虛構大橋,第一區,台3線,810,12,27,27,90,0.28,2,4,HWB2S,250000,2655023,88\n"
    "A04-0030-062A,虛構二號橋,第一區,台3線,60,9,2,2,60,0.15,2,0,HWB7,120.7,24.1,80\n"
)
NBI = (
    "STATE_CODE_001,STRUCTURE_NUMBER_008,RECORD_TYPE_005A,FACILITY_CARRIED_007,LAT_016,LONG_017,YEAR_BUILT_027,"
    "DEGREES_SKEW_034,STRUCTURE_KIND_043A,STRUCTURE_TYPE_043B,MAIN_UNIT_SPANS_045,STRUCTURE_LEN_MT_049\n"
    "47,X1,1,'MADE, UP',35090000,090030000,1968,32,5,01,3,56\n47,X2,2,'UNDER',35090000,090030000,1968,0,5,01,3,56\n"
    "66,X3,1,'GUAM',13300000,144450000,1968,99,5,01,3,56\n"
)
CATALOGUE = "date,latitude,longitude,depth_km,ML\n2000-01-01,23.5,121,10,6.1\n2009-12-31,24.5,121.5,20,5.5\n"


def inventory(text, encoding="utf-8"):
    return read_inventory(text.encode(encoding), "bridges.csv", {})


def test_csv_xlsx_and_geojson_give_the_same_bridges():
    clean = inventory(OURS).bridges
    assert clean[0] == {
        "id": "A",
        "name": "Río",
        "class": "HWB2C",
        "spans": 3,
        "length_m": 90.5,
        "latitude": 24.1,
        "longitude": 120.6,
    }
    book = io.BytesIO()
    with xlsxwriter.Workbook(book) as workbook:
        sheet = workbook.add_worksheet()
        for line, row in enumerate([["Our bridges"], list(clean[0]), *(list(each.values()) for each in clean)]):
            sheet.write_row(line, 0, row)
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [own.pop("longitude"), own.pop("latitude")]},
            "properties": own,
        }
        for own in map(dict, clean)
    ]
    european = OURS.replace(",", ";").replace(".", ",").replace("length_m", "Length (m)").encode("cp1252")
    for data in (book.getvalue(), json.dumps({"features": features}).encode(), gzip.compress(european)):
        assert read_inventory(data, "file", {}).bridges == clean


def test_teles_columns_in_big5():
    found = inventory(TELES, "cp950")
    first, second = found.bridges
    assert (found.format, first["name"], first["year_built"], first["liquefaction"]) == (
        "teles",
        "虛構大橋",
        1999,
        "high",
    )
    assert (first["skew_deg"], second["skew_deg"]) == (0, 30) and "units" not in first
    # On the central meridian, the northing is 0.9999 of the meridian's arc, which is 2,655,289 m to 24°.
    assert (first["latitude"], first["longitude"]) == pytest.approx((24, 121), abs=1e-4)
    assert (second["pier_type"], second["continuous"]) == ("wall", True)


def test_nbi_positions_and_routes_under():
    found = inventory(NBI)
    assert [(own["latitude"], own["longitude"]) for own in found.bridges] == [(35.15, -90.05), (13.5, 144.75)]
    assert found.model == "hazus" and [(row.line, row.id) for row in found.rejected] == [(3, "X2")]


def test_every_row_is_a_bridge_or_is_rejected_with_its_reason():
    found = inventory(
        OURS + "C,x,HWB2C,many,9,24,121\nD,x,HWB2C,2.5,9,24,121\nE,x,HWB2C,3\nA,x,HWB2C,3,9,121,24\nF,x,,,9,24,121\n"
    )
    assert [own["id"] for own in found.bridges] == ["A", "B", "A (2)"] and "swapped" in found.bridges[2][
        "position_fault"
    ]
    assert [(row.line, row.id) for row in found.rejected] == [(4, "C"), (5, "D"), (6, "E"), (8, "F")]
    assert "'many'" in found.rejected[0].reason and "whole" in found.rejected[1].reason


@pytest.mark.parametrize("name", ["length", "Length (chains)", "Skewangle"])
def test_a_unit_or_a_convention_is_never_guessed(name):
    with pytest.raises(InputError, match=r"length_m|skew_deg"):
        inventory(OURS.replace("length_m", name))


def test_the_published_inventories_read_to_their_counts(real_data, local):
    dc, wv = (
        local.dataset(local.upload("bridge-inventory", real_data / "bridges" / name))
        for name in ("nbi_DC19.txt", "nbi_west_virginia.csv.gz")
    )
    assert [dc.summary[name] for name in ("bridges", "rejected", "skew_varies")] == [244, 0, 15]
    assert [own["id"] for own in dc.read().bridges if "latitude" not in own] == ["0027", "0132", "1205"]
    counts = {"rows": 8560, "damaged_rows": 1335, "routes_under_a_structure": 1485, "bridges": 5740}
    counts |= {"repeated_ids": 9, "culverts": 422, "width_zero": 383, "rejected": 2820}
    assert {name: wv.summary[name] for name in counts} == counts and len(wv.summary["rejected_rows"]) == 2820


@pytest.mark.parametrize(("name", "column"), [("loma_prieta_1989_grid.xml.gz", 2), ("hawaii_2018_v4_grid.xml.gz", 3)])
def test_both_published_shakemaps_read_in_g(real_data, name, column):
    data = (real_data / "shakemaps" / name).read_bytes()
    rows = np.loadtxt(gzip.decompress(data).decode().split("grid_data>")[1].splitlines()[1:-1])
    assert read_shakemap(data, name).at("pga", rows[:, 1], rows[:, 0]) == pytest.approx(rows[:, column] / 100)


def test_the_published_catalogue_and_reports(real_data):
    found = read_catalogue((real_data / "earthquakes" / "cwa_gdms_catalog.json.gz").read_bytes(), "cwa", {})
    assert len(found.events) == 7232 and found.years == pytest.approx(25.5, abs=0.05)
    document = json.loads(gzip.decompress((real_data / "earthquakes" / "cwa_E-A0015-001_2024.json.gz").read_bytes()))
    reports = [read_report(document, own["EarthquakeNo"]) for own in document["records"]["Earthquake"]]
    assert len(reports) == 16 and all(len(own.readings) > 10 for own in reports) and read_report(document) == reports[0]


@pytest.mark.parametrize("west", [120.0, 179.0])
def test_a_shakemap_is_bilinear_in_any_order_of_fields_and_across_the_date_line(west):
    found = read_shakemap(shakemap_xml(("PSA10", "PGA"), "%g", west), "grid.xml")
    north, east = np.array([23.25, 23.25]), np.array([west + 1.5 - 360 * (west > 170), west - 0.1])
    assert found.covers(north, east).tolist() == [True, False]
    assert [found.at(name, north, east)[0] for name in ("pga", "sa10")] == pytest.approx([0.3, 0.15])


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (shakemap_xml(unit="cms"), "unit of PGA"),
        (shakemap_xml()[:-40], "well-formed"),
        (shakemap_xml().replace(b'nlon="3"', b'nlon="4"'), "do not fill"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
    ],
)
def test_a_faulty_shakemap_is_refused(data, words):
    with pytest.raises(InputError, match=words):
        read_shakemap(data, "grid.xml")


def test_a_catalogue_needs_its_scale_and_knows_its_years():
    assert read_catalogue(CATALOGUE.encode(), "c.csv", {}).years == pytest.approx(10, abs=0.01)
    unstated = CATALOGUE.replace("ML", "magnitude").encode()
    assert read_catalogue(unstated, "c.csv", {"scale": "Mw", "years": 50}).events[0].magnitude.mw == 6.1
    with pytest.raises(InputError, match="scale is not stated"):
        read_catalogue(unstated, "c.csv", {})


def test_a_report_gives_the_geometric_mean_in_g():
    report = read_report(cwa_report())
    assert report.readings[0].pga_g == pytest.approx(200 / 980.665) and report.stations_without_pga == 1


GEOJSON = '{"features": [{"geometry": {"coordinates": [[121, 24], [121.1, 24]]}, "properties": {"id": 1, "spans": 3}}]}'
PIECES = [
    b"",
    b",",
    b"\n",
    b'"',
    b"'",
    b"-",
    b"0",
    b"e999",
    b"nan",
    b"\xff",
    b"[",
    b"]",
    b"{}",
    b"9" * 30,
    b" ",
    b"null",
]


@pytest.mark.parametrize(
    ("kind", "clean"),
    [
        *(("bridge-inventory", text.encode()) for text in (OURS, NBI, GEOJSON)),
        ("bridge-inventory", TELES.encode("cp950")),
        ("shakemap", shakemap_xml()),
        ("earthquake-catalogue", CATALOGUE.encode()),
        ("report", json.dumps(cwa_report()).encode()),
    ],
    ids=["ours", "nbi", "geojson", "teles", "shakemap", "catalogue", "report"],
)
def test_a_mangled_file_is_read_or_refused_with_a_reason(local, kind, clean):
    chance, read = random.Random(1), 0
    for _ in range(200):
        data = bytearray(clean)
        for _ in range(chance.randint(1, 2)):
            start = chance.randrange(len(data))
            data[start : start + chance.randint(0, 3)] = chance.choice(PIECES)
        try:
            if kind == "report":
                to_json(read_report(json.loads(data.decode(errors="replace"))).event.depth_km)
            else:
                local.upload(kind, bytes(data))
            read += 1
        except (InputError, json.JSONDecodeError) as error:
            assert str(error) and (kind == "report" or isinstance(error, InputError))
    assert 0 < read < 200


def test_a_faulty_position_says_whether_the_two_may_be_swapped():
    data = b"class,latitude,longitude\nHWB2C,120.7,23.9\nHWB2C,,120.7\n"
    swapped, half = (bridge["position_fault"] for bridge in read_inventory(data, "bridges.csv", {}).bridges)
    assert (swapped.id, half.id) == ("inventory.position-swapped", "inventory.bad-position")
    assert swapped == (
        "Its position (east 23.9, north 120.7) is no place in degrees or TWD97 metres. The two may be swapped."
    )
    assert half == "Its position (east 120.7, north missing) is no place in degrees or TWD97 metres."


def test_a_year_that_may_be_the_republic_of_chinas_is_given_its_remedy():
    inventory = read_inventory(b"class,year_built\nHWB2C,1990\nHWB2C,88\n", "bridges.csv", {})
    assert inventory.warnings[0].endswith("Add 1911 to a year of the Republic of China.")
