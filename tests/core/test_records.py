from dataclasses import dataclass
from typing import Literal, NotRequired, TypedDict

import numpy as np
import pytest

from withstand.cautions import Caution
from withstand.messages import Message
from withstand_analyses.core.fields import Reference
from withstand_analyses.core.packing import pack, unpack
from withstand_analyses.core.records import as_plain, as_record


class Row(TypedDict):
    speed_m_s: float
    why: NotRequired[str]


@dataclass(frozen=True, kw_only=True)
class Site:
    name: str
    box: tuple[float, float] | None = None


@dataclass(frozen=True, kw_only=True)
class State:
    site: Reference | Site | Literal[False]
    years: int = 10
    rows: tuple[Row, ...] = ()
    cautions: list[Caution] | None = None
    speeds_m_s: np.ndarray | None = None


@pytest.mark.parametrize("site", [False, Site(name="a", box=(1, 2.5)), Reference("jobs", "7", ())])
def test_a_record_comes_back_from_storage_with_its_messages(site):
    rows = ({"speed_m_s": 1.5, "why": Message("a.b", "{n}", n=2)},)
    state = State(site=site, rows=rows, cautions=[Caution.stop("c.d", "Stop.")], speeds_m_s=np.array([3.0]))
    back = as_record(State, unpack(pack(as_plain(state))))
    assert back == state and type(back.site) is type(site)
    assert (back.rows[0]["why"].id, back.cautions[0].level) == ("a.b", "stop")


@pytest.mark.parametrize(
    ("plain", "said"),
    [
        ({"site": False, "years": 2.5}, "years: 2.5 is no"),
        ({"site": False, "years": True}, "years: True is no"),
        ({"site": True}, "site: True is no"),
        ({"site": {"name": "a", "box": [1]}}, "box: a list of 1"),
        ({"site": False, "colour": "red"}, "has no colour"),
        ({}, "site"),
    ],
)
def test_a_value_that_does_not_fit_is_never_changed_to_fit(plain, said):
    with pytest.raises(TypeError, match=said):
        as_record(State, plain)


@pytest.mark.parametrize("names", [("standing", "statement"), ("id", "values", "text")])
def test_a_users_names_are_never_taken_for_a_stored_message(names):
    by_name = {name: {"name": "a"} for name in names}
    assert as_record(dict[str, Site] | None, by_name) == dict.fromkeys(names, Site(name="a"))
