from pathlib import Path

import pytest


@pytest.fixture
def format1():
    """Files of the first format. Every release must read them as they are: never edit them."""
    return Path(__file__).parents[1] / "fixtures" / "format1"


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
