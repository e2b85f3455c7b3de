import pytest

from tests.support.server import TRIAL_ONLY, Server


@pytest.fixture(scope="session")
def trial(tmp_path_factory):
    """An open server that knows the `trial` analysis alone."""
    with Server(tmp_path_factory.mktemp("trial"), **TRIAL_ONLY) as running:
        yield running
