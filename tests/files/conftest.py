import pytest

from wcycle_neo4j.files.reading import read_network


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as if they were the file edges.csv."""

    def read(content, **options):
        path = tmp_path / "edges.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_network(path, **options)

    return read


@pytest.fixture
def edges(read):
    """Like `read`, giving (source, target, weight) tuples."""
    return lambda content, **options: list(read(content, **options).to_pandas().itertuples(False, None))


@pytest.fixture(autouse=True)
def _messages_as_on_the_command_line(monkeypatch):
    """So that the tests can name options as the manual does. `tests/test_messages.py` covers Python's spelling."""
    monkeypatch.setattr("wcycle_neo4j.errors.on_command_line", True)
