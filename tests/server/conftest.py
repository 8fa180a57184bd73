import pytest

from tests.extras import extra
from tests.live import live_server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One server for all the tests that leave it in good order."""
    with live_server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(params=["sqlite", extra("postgresql")])
def database_url(request, tmp_path):
    """For a test that is marked `on_both`, PostgreSQL is no extra."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'walras.db'}"
    return request.getfixturevalue("postgres_url")
