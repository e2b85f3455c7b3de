import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from withstand_analyses.local import Local

settings.register_profile(
    "quick",
    max_examples=50,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def real_data():
    """The folder of real files, which may not be redistributed and so lies outside the repository."""
    folder = Path(os.environ.get("WITHSTAND_REAL_DATA", ROOT.parent / "shared" / "data"))
    if not (folder / "tracks").is_dir():
        pytest.skip("the real data files are absent; set WITHSTAND_REAL_DATA to their folder")
    return folder


@pytest.fixture
def local():
    return Local()
