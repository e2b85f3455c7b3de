"""Each analysis's `Request` holds whatever its schema lets through, and nothing past that edge looks inputs up."""

import dataclasses
import re
import typing
from importlib import import_module
from pathlib import Path

import pytest
from marshmallow import fields

import withstand_analyses
from withstand_analyses import registry
from withstand_analyses.core.fields import Either


def records_in(annotation):
    if dataclasses.is_dataclass(annotation):
        yield annotation
    for member in typing.get_args(annotation):
        yield from records_in(member)


def schemas_in(field):
    if isinstance(field, fields.Nested):
        yield field.schema
    inner = field.alternatives if isinstance(field, Either) else [getattr(field, "inner", None)]
    for each in filter(None, inner):
        yield from schemas_in(each)


def misfits(schema, record, path):
    """A group that is annotated as a mapping, such as a bridge of the library, is not followed."""
    annotations = typing.get_type_hints(record)
    for name, field in schema.load_fields.items():
        if name not in annotations:
            yield f"{path}.{name}"
            continue
        records = list(records_in(annotations[name]))
        for inner in schemas_in(field) if records else ():
            yield from min((list(misfits(inner, each, f"{path}.{name}")) for each in records), key=len)


@pytest.mark.parametrize("process", registry.ANALYSIS_IDS)
def test_every_input_has_its_place_in_a_frozen_request(process):
    request = import_module(f"withstand_analyses.{registry._PACKAGES[process]}.inputs").Request
    assert request.__dataclass_params__.frozen and all(each.kw_only for each in dataclasses.fields(request))
    assert list(misfits(registry.find_analysis(process).inputs(), request, process)) == []


def test_few_inputs_are_looked_up_by_string():
    look_up = re.compile(r"""inputs(\[["']|\.get\()|["'] (not )?in inputs\b""")
    sources = Path(withstand_analyses.__file__).parent.rglob("*.py")
    assert sum(len(look_up.findall(path.read_text())) for path in sources) < 40
