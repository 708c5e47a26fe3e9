"""Holds today's code to what each release did. The folders beside this file are never recorded anew."""

import json
import lzma
import os
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from wcycle_neo4j.server import LocalServer

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/seen.json.xz"))
# Refusals that are now done. No program can have rested on them.
RELAXED = {"top --label Friend"}


def breaches(released, today, place=""):
    """Where `today` departs from `released`. Keys and names may be added, and columns appended."""
    if isinstance(released, dict) and isinstance(today, dict):
        for key, value in released.items():
            if key in RELAXED:
                continue
            if key not in today:
                yield f"{place}: {key!r} is gone"
            elif key == "near":
                if abs(today[key][0] - value[0]) > value[1]:
                    yield f"{place}: {today[key][0]} is far from {value[0]}"
            elif key == "required":
                yield from [f"{place}: more parameters are required"] * (today[key] > value)
            elif key == "names":
                yield from (f"{place}: {name!r} is gone" for name in value if name not in today[key])
            else:
                kept = today[key][: len(value)] if key == "columns" else today[key]
                yield from breaches(value, kept, f"{place}/{key}")
    elif isinstance(released, list) and isinstance(today, list) and len(released) == len(today):
        for index, pair in enumerate(zip(released, today, strict=True)):
            yield from breaches(*pair, f"{place}/{index}")
    elif released != today:
        yield f"{place}: {str(today)[:200]} was {str(released)[:200]}"


def assert_as_released(release, folder, *programs):
    variables = {key: value for key, value in os.environ.items() if key != "WCYCLE_SERVER_LINE"}
    output = subprocess.check_output(
        [sys.executable, HERE / "programs.py", *programs],
        cwd=folder,
        env=variables | {"WCYCLE_HOME": str(folder / "home")},
    )
    released = json.loads(lzma.decompress((HERE / release / "seen.json.xz").read_bytes()))
    found = list(breaches({program: released[program] for program in programs}, json.loads(output)))
    assert not found, "\n".join(found[:40])


@pytest.mark.parametrize("release", RELEASES)
def test_names_options_and_results_without_a_server(release, tmp_path):
    assert_as_released(release, tmp_path, "public_names", "options", "library")


@pytest.mark.server
@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_its_home_opens_whole_and_its_scripts_and_commands_work(release, tmp_path):
    with tarfile.open(HERE / release / "home.tar.xz") as archive:
        archive.extractall(tmp_path / "home", filter="data")
    try:
        assert_as_released(release, tmp_path, "stored", "database", "commands")
    finally:
        LocalServer(tmp_path / "home").stop()


def test_a_breach_is_noticed_and_an_addition_is_not():
    released = {"a": {"columns": ["x", "y"]}, "b": {"names": ["x"]}, "c": {"near": [100, 6]}, "d": [0.1]}
    assert RELEASES
    assert not list(breaches(released, released | {"a": {"columns": ["x", "y", "z"]}, "c": {"near": [103, 6]}, "e": 1}))
    changes = {"a": {"columns": ["x", "z", "y"]}, "b": {"names": ["y"]}, "c": {"near": [110, 6]}, "d": [0.1 + 1e-16]}
    for key, value in changes.items():
        assert list(breaches(released, released | {key: value}))
    assert list(breaches(released, {}))
