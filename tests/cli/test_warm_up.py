"""The first command has kernels compiled beside the server's start."""

import psutil
import pytest

from wcycle_neo4j.cli.warm_up import compiling_meanwhile


def compilers():
    alive = [child for child in psutil.Process().children() if child.status() != psutil.STATUS_ZOMBIE]
    return [child for child in alive if "wcycle_neo4j.cli.warm_up" in child.cmdline()]


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_only_the_first_local_command_compiles_ahead_and_a_failure_ends_that(tmp_path, monkeypatch):
    monkeypatch.setenv("WCYCLE_CACHE", str(tmp_path))
    monkeypatch.setenv("WCYCLE_HOME", str(tmp_path / "home"))
    with monkeypatch.context() as own_server:
        own_server.setenv("NEO4J_URI", "bolt://unused")
        with compiling_meanwhile():
            assert not compilers()
    with pytest.raises(KeyboardInterrupt), compiling_meanwhile():
        (child,) = compilers()
        raise KeyboardInterrupt
    assert child.wait(10) != 0
    with compiling_meanwhile():
        assert not compilers()
