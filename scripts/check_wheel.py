"""Installs the wheel away from the checkout, beside the oldest libraries that it allows, and tries it there.

It runs the main job, a shipped query and a report, and then pytest with this script's arguments.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TEST_TOOLS = ["hypothesis", "igraph", "ipykernel", "playwright", "polars", "pytest", "pytest-xdist", "trustme"]


def install(folder: Path) -> Path:
    """The folder of the new environment's programs."""

    def uv(*words: object) -> str:
        return subprocess.check_output([sys.executable, "-m", "uv", "--quiet", *map(str, words)], cwd=folder, text=True)

    uv("venv", "env", "--python", os.environ.get("WHEEL_PYTHON") or sys.executable)
    uv("build", "--wheel", "--out-dir", ".", ROOT)
    lowest = ["--resolution", "lowest-direct", "--extra", "dask", "--output-file", "floors.txt"]
    uv("pip", "compile", ROOT / "pyproject.toml", "--python", "env", "--no-deps", *lowest)
    # By its bare name, since uv splits a constraint's path at spaces.
    wheel = next(folder.glob("*.whl")).name
    uv("pip", "install", "--python", "env", "--constraints", "floors.txt", f"./{wheel}[dask]", *TEST_TOOLS)
    return folder / "env" / ("Scripts" if os.name == "nt" else "bin")


def check(folder: Path) -> None:
    variables = {key: value for key, value in os.environ.items() if not key.startswith(("NEO4J_", "PYTHONPATH"))}
    variables["WCYCLE_HOME"] = str(folder / "home")

    def run(*command: object) -> str:
        return subprocess.check_output(list(map(str, command)), cwd=folder, env=variables, encoding="utf-8")

    programs = install(folder)
    wcycle = programs / "wcycle"
    try:
        group = json.loads(run(wcycle, "run", "--sample", "--format", "json"))
        queried = json.loads(run(wcycle, "query", "top_percent", "--param", "label=LesMiserables", "--format", "json"))
        run(
            wcycle, "evaluate", "LesMiserables", "--out", "report", "--no-selected", "--no-stability", "--no-protection"
        )
    finally:
        run(wcycle, "server", "stop")
    page = (folder / "report" / "index.html").read_text(encoding="utf-8")
    if not group or [row["id"] for row in group] != [row["id"] for row in queried] or group[0]["id"] not in page:
        sys.exit("The installed wheel's group, query and report disagree.")
    print("The wheel works.")
    if sys.argv[1:]:
        subprocess.run([programs / "pytest", *sys.argv[1:]], cwd=ROOT, env=variables, check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="wheel check ") as temporary:
        check(Path(temporary))
