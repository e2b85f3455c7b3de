import pytest

from withstand_analyses.wind.design import figures


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing takes longer than most of these jobs."""
    for name in ("rose", "hazard_curve"):
        monkeypatch.setattr(figures, name, lambda *_: None)
