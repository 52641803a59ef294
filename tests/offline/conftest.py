import pytest

from bargegym import make_scenario


@pytest.fixture(scope="session")
def busy_port():
    """Three days of a small port, in which most barges are late."""
    return make_scenario("small", days=3).generate(1000)
