"""Builds the wheel, installs it away from the checkout, and runs the main job, a shipped query and a report."""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def check(folder: Path) -> None:
    variables = {key: value for key, value in os.environ.items() if not key.startswith(("NEO4J_", "PYTHONPATH"))}
    variables["WCYCLE_HOME"] = str(folder / "home")

    def run(*command: object) -> str:
        return subprocess.check_output(list(map(str, command)), cwd=folder, env=variables, encoding="utf-8")

    programs = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    venv.create(programs.parent, with_pip=True)
    run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT)
    run(programs / "python", "-m", "pip", "install", "--quiet", "--no-compile", *folder.glob("*.whl"))
    wcycle = programs / "wcycle"
    try:
        group = json.loads(run(wcycle, "run", "--sample", "--format", "json"))
        queried = json.loads(run(wcycle, "query", "top_percent", "--param", "label=LesMiserables", "--format", "json"))
        run(wcycle, "evaluate", "LesMiserables", "--out", "report", "--no-selected", "--no-stability")
    finally:
        run(wcycle, "server", "stop")
    page = (folder / "report" / "index.html").read_text(encoding="utf-8")
    if not group or [row["id"] for row in group] != [row["id"] for row in queried] or group[0]["id"] not in page:
        sys.exit("The installed wheel's group, query and report disagree.")
    print("The wheel works.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="wheel check ") as temporary:
        check(Path(temporary))
