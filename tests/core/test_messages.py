import ast
import copy
import json
import pickle
import re
import string
from collections import defaultdict

import numpy as np
import pytest

from scripts.messages import entries, nearest, source_calls
from withstand.assumptions import Assumption
from withstand.cautions import Caution, attributed, in_order, ranked, routine
from withstand.errors import InputError
from withstand.messages import Message, sentences
from withstand_analyses.core.display import listed

SHORT = Caution.check(
    "short",
    "{names} has {years:.0f} years.",
    remedy="Give {years:.0f} more.",
    field="record",
    names=listed(["a", "{b}"]),
    years=np.float32(8),
)


@pytest.fixture(scope="module")
def catalogue():
    return list(entries())


def test_every_id_and_template_is_written_out_where_the_catalogue_finds_it(catalogue):
    def is_sound(entry):
        return entry.template and re.fullmatch(r"[a-z0-9-]+(\.[a-z0-9-]+)+", entry.id or "")

    assert catalogue and [f"{entry.file}:{entry.line}" for entry in catalogue if not is_sound(entry)] == []


def test_every_template_is_given_its_values(catalogue):
    """A rare message would otherwise fail only when a user needs it. `{a.b}` could not be filled from a record."""

    def lacking(entry):
        return {name for _, name, _, _ in string.Formatter().parse(entry.template or "")} - {None} - entry.value_names

    assert {f"{entry.file}:{entry.line}": lacking(entry) for entry in catalogue if lacking(entry)} == {}


def test_a_sentence_pasted_from_a_report_leads_to_its_template(catalogue):
    sentence = (
        "The 50-year speed at Shanghai from typhoons alone is 29.3 m/s over all directions (95% total interval 22.3 to "
        "38.1), as a 10-minute mean at 10 m over roughness 0.05 m."
    )
    assert nearest(catalogue, sentence)[0].id == "wind.design.headline"
    assert nearest(catalogue, "xyzzy plugh") == []


def test_no_refusal_is_plain_text():
    def is_plain(call):
        is_refusal = re.search(r"(Input|Limit|Validation)Error$|NothingToRead$|table\.error$", ast.unparse(call.func))
        return is_refusal and call.args and isinstance(call.args[0], ast.Constant | ast.JoinedStr | ast.BinOp)

    assert [f"{file}:{call.lineno}" for file, call in source_calls() if is_plain(call)] == []


def test_an_id_has_one_template(catalogue):
    templates = defaultdict(set)
    for entry in catalogue:
        templates[entry.id].add(entry.template)
    assert [message_id for message_id, each in templates.items() if len(each) > 1] == []


@pytest.mark.parametrize(
    "again",
    [
        lambda it: Caution.of(json.loads(json.dumps(it.record()))),
        copy.deepcopy,
        lambda it: pickle.loads(pickle.dumps(it)),
    ],
)
def test_a_stored_caution_can_be_said_in_other_words(again):
    caution = again(attributed("x.csv", SHORT))
    assert caution == "x.csv: a and {b} has 8 years. Give 8 more."
    assert (caution.id, caution.level, caution.field) == ("short", "check", "record")
    french = {"short": "{names} a {years:.1f} ans.", "short.remedy": "Donnez-en.", "words.and": "{first:, } et {last}"}
    assert caution.worded(french) == "x.csv: a et {b} a 8.0 ans. Donnez-en."
    assert caution.worded({"short": "{renamed} ans."}) == caution


def test_a_value_that_json_cannot_hold_is_kept_as_text():
    message = Message("a.b", "{speed:.1f} on {day}", speed=float("inf"), day=np.datetime64("2020-01-02"))
    assert message == "inf on 2020-01-02"
    assert json.loads(json.dumps(message.record(), allow_nan=False))["values"] == {"speed": "inf", "day": "2020-01-02"}


def test_cautions_are_ordered_by_level_and_no_words_change_a_level():
    grave = attributed("Note: x.csv", Caution.stop("a.b", "The unit is wrong."))
    ordered = in_order([routine("Mind."), SHORT, grave, SHORT])
    assert [caution.level for caution in ordered] == ["stop", "check", "note"]
    assert ranked(ordered) == (["Note: x.csv: The unit is wrong.", SHORT], ["Mind."])
    assert [line.startswith("Note: ") for line in ordered] == [False, False, True]


def test_plain_lines_of_older_releases_keep_their_rank():
    assert [Caution.of(line).level for line in ("Note: a.", "b.")] == ["note", "check"]
    assert Caution.of("From the design-wind job: This is no design speed. Cyclones are weak here.").level == "stop"
    lines = ("Assumed: a.", "Restored: b.", "c.")
    assert [Assumption.of(line).standing for line in lines] == ["ours", "restored", "stated"]
    assert tuple(map(Assumption.of, lines)) == lines


def test_a_refusal_carries_its_id_and_values():
    reason = sentences(Message("a.b", "{count} is too many.", count=3), "")
    error = pickle.loads(pickle.dumps(InputError(reason, file="x.csv", line=2)))
    assert str(error) == "x.csv, line 2: 3 is too many."
    assert error.details() == [{"file": "x.csv", "line": 2, "message": reason, "id": "a.b", "values": {"count": 3}}]


@pytest.mark.parametrize(
    ("inputs", "message_id"),
    [
        ({}, "input.required"),
        ({"basic_speed_m_s": "40"}, "input.not-a-number"),
        ({"basic_speed_m_s": 400}, "input.out-of-range"),
        ({"basic_speed_m_s": 40, "exposure": "E"}, "input.not-a-choice"),
        ({"basic_speed_m_s": 40, "heights_m": []}, "input.item-count"),
        ({"basic_speed_m_s": 40, "height": 1}, "input.unknown-name"),
        ([], "input.not-an-object"),
    ],
)
def test_a_schemas_refusals_have_ids(local, inputs, message_id):
    with pytest.raises(InputError) as refused:
        local.run("wind-pressure", inputs)
    assert [fault["id"] for fault in refused.value.details()] == [message_id]
