"""What was released plays as it did, bit for bit. If this fails, mend the code and edit no fixture."""

import json

import pytest

import bargegym
from tests.support.ports import CHECKOUT
from tests.support.release import PLAYERS, PORTS, instance_of

RELEASED = json.loads((CHECKOUT / "tests/fixtures/release-bbe829b.json").read_text())


@pytest.mark.parametrize("player", RELEASED)
def test_it_plays_as_it_did_at_the_release(player):
    """If "instance" fails too, the generator or NumPy's random streams have changed."""
    if player == "aec_env":
        pytest.importorskip("pettingzoo")
    assert {port: PLAYERS[player](instance_of(port)) for port in PORTS} == RELEASED[player]


def test_the_citation_names_this_version():
    assert f"\nversion: {bargegym.__version__}\n" in (CHECKOUT / "CITATION.cff").read_text()
