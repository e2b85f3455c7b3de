import re
import sys
import types
from dataclasses import fields
from pathlib import Path

import pytest

from withstand_analyses import registry
from withstand_jobs.settings import Settings

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{path}#{anchor}"


def test_every_setting_is_documented():
    text = "".join(page.read_text() for page in PAGES)
    assert [each.name for each in fields(Settings) if f"{each.name.upper()}`" not in text] == ["embedded"]


def test_the_recipe_for_a_new_analysis_works(monkeypatch, local):
    module = types.ModuleType("withstand_analyses.buildings.snow")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs" / "architecture.md").read_text(), re.S)[1], vars(module))
    monkeypatch.setitem(registry._PACKAGES, "snow-load", "buildings.snow")
    monkeypatch.setattr(registry, "ANALYSIS_IDS", ("snow-load",))
    outputs = local.run("snow-load", module.ANALYSIS.example).outputs
    assert outputs["loads"][1]["load_pa"] == pytest.approx(2943) and b"Load (Pa)" in outputs["report"]
    (caution,) = local.run("snow-load", {"depths_m": [1], "density_kg_m3": 60}).outputs["cautions"]
    assert (caution["id"], caution["level"], caution["values"]) == ("snow.fresh-snow", "check", {"density_kg_m3": 60})


def test_an_analysis_written_by_release_0_2s_recipe_still_works(monkeypatch, local, released):
    module = types.ModuleType("withstand_analyses.snow_load")
    recipe = re.search(r"```python\n(.*?)```", (released("0.2.0") / "docs" / "architecture.md").read_text(), re.S)[1]
    exec(recipe.replace("assumptions=[", 'warnings=["Note: Mind.", "Look."], assumptions=['), vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setattr(registry, "ANALYSIS_IDS", ("snow-load",))
    outputs = local.run("snow-load", module.ANALYSIS.example).outputs
    assert outputs["warnings"] == ["Look.", "Note: Mind."] and b"<b>Our choice:</b>" in outputs["report"]
    assert [(row["level"], row["text"]) for row in outputs["cautions"]] == [("check", "Look."), ("note", "Mind.")]
