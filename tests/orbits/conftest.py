import pytest

from oracle import elements


@pytest.fixture
def write(tmp_path):
    def write(content, name="file.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def fleet(write):
    return write(elements.text_of(elements.ORBITS), "fleet.tle")
