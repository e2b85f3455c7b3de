import pytest

from withstand_analyses.bridges.fragility import job as fragility_job
from withstand_analyses.bridges.library import job as library_job
from withstand_analyses.bridges.scenario import job as scenario_job


@pytest.fixture
def no_figures(monkeypatch):
    """Figures take most of a run's time. test_analyses.py draws them."""
    for module, name in (
        (fragility_job, "curves_figure"),
        (library_job, "library_map"),
        (scenario_job, "scenario_map"),
    ):
        monkeypatch.setattr(module, name, lambda *_, **__: None)
