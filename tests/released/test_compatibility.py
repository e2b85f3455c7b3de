"""A program written against a release keeps working. Each check is also shown a copy of the code with breaks in it."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.released.answers import fields_and_columns, fields_of, lost_fields, moved_columns, recorded_file
from tests.released.narrowing import narrowings
from tests.released.python_names import python_breaks
from tests.released.releases import RELEASES, ROOT, python_path
from tests.support.server import Server, environment

ANALYSES = "shared/withstand_analyses"


def declared(tree):
    command = [sys.executable, Path(__file__).with_name("declared.py")]
    done = subprocess.run(command, env=environment(PYTHONPATH=python_path(tree)), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    printed = json.loads(done.stdout)
    assert Path(printed["source"]).is_relative_to(tree)
    return {"properties": printed["declared"]}


def declared_breaks(then_tree, now_tree):
    return sorted(narrowings(declared(then_tree), declared(now_tree), ""))


@pytest.mark.parametrize("version", RELEASES)
def test_public_python_names_stay(released, version):
    assert python_breaks(released(version), ROOT) == []


@pytest.mark.parametrize("version", RELEASES)
def test_routes_inputs_options_outputs_flags_and_settings_stay(released, version):
    assert declared_breaks(released(version), ROOT) == []


@pytest.mark.system
@pytest.mark.parametrize("version", RELEASES)
def test_a_releases_examples_run_and_every_field_and_column_stays(released, version, tmp_path):
    with Server(tmp_path) as server:
        fields, columns = fields_and_columns(server.url, released(version))
    assert list(lost_fields(json.loads(recorded_file(version).read_text()), fields)) == []
    if version != "0.1.0":
        assert list(moved_columns(json.loads(recorded_file(version, "columns").read_text()), columns)) == []


def edited(tree, folder, edits):
    """A copy of the tree. Each edit is a file, a text in it, what replaces that, and what a check must then say."""
    shutil.copytree(tree, folder, ignore=shutil.ignore_patterns("tests", "docs"))
    for file, old, new, _ in edits:
        text = (folder / file).read_text()
        assert old in text, (file, old)
        (folder / file).write_text(text.replace(old, new))
    return folder


def assert_reports(found, edits):
    expected = [said for *_, said in edits if said]
    assert [said for said in expected if not any(said in each for each in found)] == []
    assert [each for each in found if not any(said in each for said in expected)] == []


def test_the_python_check_finds_breaks_and_passes_corrections(released, tmp_path):
    sphere, client = "shared/withstand/geo/sphere.py", "services/withstand_client/client.py"
    analysis = f"{ANALYSES}/core/analysis.py"
    edits = [
        (sphere, "def wrap_longitude(", "def wrapped(", "sphere.wrap_longitude: Public object was removed"),
        (client, "job: str, output: str,", "output: str, job: str,", "Positional parameter was moved"),
        (client, " key: str | None = None, *", " key: str, *", "Client.__init__(key): Parameter is now required"),
        (f"{ANALYSES}/local.py", 'name: str = "upload", **options: Any', 'name: str = "upload"', "upload(options)"),
        (f"{ANALYSES}/registry.py", "(kind_id: str)", "(kind_id: str, more: int)", "find_kind(more)"),
        (analysis, "    keeps_chunks: bool = False\n", "", "keeps_chunks"),
        (client, "patience_s: float = 60", "patience_s: float = 90, more: int = 0", None),
        ("shared/withstand/typhoon/parameters.py", "DEFAULT_RADIUS_KM = ", "DEFAULT_RADIUS_KM = 1 + ", None),
        ("shared/withstand/climate/counting.py", "def count_highest(", "def counted(", None),
        (f"{ANALYSES}/publishing.py", "def extract(", "def extracted(", None),
    ]
    tree = released("0.1.0")
    assert_reports(python_breaks(tree, edited(tree, tmp_path / "edited", edits)), edits)


def test_the_check_of_declarations_finds_breaks_and_passes_additions(released, tmp_path):
    wind, chained = f"{ANALYSES}/design_wind/inputs.py", f"{ANALYSES}/building_parts/wind_inputs.py"
    openapi, admin = "services/withstand_api/openapi.py", "services/withstand_cli/admin.py"
    parts, settings = "services/withstand_cli/parts.py", "shared/withstand_jobs/settings.py"
    edits = [
        (openapi, '"get /conformance"', '"get /conforming"', "GET /conformance: is gone"),
        (openapi, '"delete /jobs/{jobID}"', '"put /jobs/{jobID}"', "DELETE /jobs/{jobID}: is gone"),
        (openapi, '"Poll a job", "Status", by_link=True', '"Poll a job", "Status"', "{jobID} > credentials: enum"),
        ("services/withstand_http/schemas.py", "    minDuration =", "    least =", "query minDuration: is gone"),
        (wind, "    keep_spikes =", "    spikes =", "synoptic > keep_spikes: is gone"),
        (wind, '"For load effects.", 0.5, 1.5', '"For load effects.", 0.5, 1.4', "air_density_kg_m3: maximum"),
        (wind, '"A value.", -1e4', '"A value.", -1e3', "values[]: minimum"),
        (wind, '"Of the heading.", 0, 3.2', '"Of the heading.", 0, 3.2, above=True', "heading_sd_rad: exclusiveMin"),
        (wind, '["joint", "independent"]', '["joint"]', "typhoon > sampling: enum"),
        (wind, 'or a position.", Site', 'or a position.", Site, required=True', "site is now required"),
        (wind, 'mean = f.number("normal', 'mean = f.whole("normal', "> mean: its type is now integer"),
        (chained, '["design-wind", "station-extremes"]', '["design-wind"]', "wind > job: format"),
        (f"{ANALYSES}/kinds/station_record.py", "    unit =", "    units =", "unit: is gone"),
        (f"{ANALYSES}/design_wind/__init__.py", '"hazard":', '"curve":', "output hazard of design-wind: is gone"),
        (f"{ANALYSES}/design_wind/__init__.py", '"object", "Site"', '"table", "Site"', "output site of design-wind"),
        (admin, '"--publish"', '"--may-publish"', "withstand keys create > --publish: is gone"),
        (admin, "(keys, migrate, backup, restore)", "(keys, migrate, backup)", "withstand restore: is gone"),
        (parts, "IntRange(1, 1024)", "IntRange(1, 64)", "withstand worker > --processes: maximum"),
        (settings, "    max_attempts:", "    attempts:", "WITHSTAND_MAX_ATTEMPTS: is gone"),
        (settings, "_within(15.0, 2,", "_within(15.0, 5,", "WITHSTAND_LEASE_S: minimum"),
        (wind, "10, MOST_YEARS, default=10**6)", '1, MOST_YEARS, default=10**5)\n    new = f.flag("New.")', None),
        (wind, "seed = f.seed()", 'seed = f.either("Either.", f.text("Words."), f.seed(), default=0)', None),
    ]
    tree = released("0.1.0")
    assert_reports(declared_breaks(tree, edited(tree, tmp_path / "edited", edits)), edits)


def test_the_check_of_answers_finds_lost_and_retyped_fields_and_passes_new_ones():
    def lost(now):
        then = {"rows": [{"speed_m_s": 1.5, "gamma": None}], "site": {"name": "Here"}}
        return list(lost_fields({"job": list(fields_of(then))}, {"job": list(fields_of(now))}))

    assert lost({"rows": [{"speed_m_s": 2, "gamma": 0.5, "new": 1}], "site": {"name": "There"}}) == []
    assert lost({"rows": [{"speed_m_s": "2"}], "site": {}}) == [
        "job lacks .rows[].speed_m_s: number",
        "job lacks .rows[].gamma: present",
        "job lacks .site.name: text",
    ]


@pytest.mark.parametrize(("now", "breaks"), [("abc", 0), ("ab", 0), ("ba", 1), ("acb", 1), ("a", 1)])
def test_the_check_of_columns_passes_only_new_ones_at_the_end(now, breaks):
    assert len(list(moved_columns({"floors": ["a", "b"]}, {"floors": list(now)}))) == breaks
