"""What a reader says keeps its id and values, also where it is part of another message."""

import pytest

from tests.readers.reading import refusal, upload

BRIDGES = "id,spans,latitude,longitude\n"
QUAKES = "latitude,longitude,depth_km,ML\n"


def test_the_warning_of_rejected_bridges_holds_the_first_reason_as_a_record():
    warning = upload(BRIDGES + "A,2,24,121\nB,2.5,24,121\n", "bridge-inventory").warnings[0]
    first = warning.statement.values["first"].values
    assert (warning.id, first["line"]) == ("inventory.rows-rejected", 3)
    assert (first["reason"].id, first["reason"].values["value"]) == ("inventory.cell.not-whole", 2.5)


def test_a_catalogues_refusal_holds_the_rows_reason_as_a_record():
    (fault,) = refusal(QUAKES + "24,121,900,6\n", "earthquake-catalogue", years=10).details()
    reason = fault["values"]["reason"]
    assert (fault["id"], fault["line"]) == ("catalogue.no-usable-earthquake", 2)
    assert (reason["id"], reason["values"]["value"]) == ("catalogue.out-of-range", 900)


def test_a_numeric_option_may_come_as_text():
    assert upload(QUAKES + "24,121,10,6\n", "earthquake-catalogue", years="2.5").summary["years"] == 2.5


@pytest.mark.parametrize(
    ("kind", "option", "text", "message_id"),
    [
        ("best-track", "wind_averaging_s", "3", "input.out-of-range"),
        ("earthquake-catalogue", "years", "ten", "input.not-a-number"),
        ("station-record", "missing_value", "1e10", "input.out-of-range"),
        ("moment-histories", "start_time", "nan", "input.not-finite"),
        ("moment-histories", "end_time", "late", "input.not-a-number"),
    ],
)
def test_a_numeric_options_refusal_has_an_id(kind, option, text, message_id):
    (fault,) = refusal(QUAKES, kind, **{option: text}).details()
    assert (fault["field"], fault["id"]) == (option, message_id)
