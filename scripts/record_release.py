"""Record what a released commit does and stores, for the tests in tests/release.

python scripts/record_release.py COMMIT
"""

import io
import json
import lzma
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASE = ROOT / "tests" / "release"
# The rest of a home is made anew at every start, and holds this machine's paths.
KEPT = ("home.json", "password", "overrides.conf", "data")


def without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)


def record(commit: str, scratch: Path) -> None:
    code, home, out = scratch / "code", scratch / "home", RELEASE / commit
    with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(["git", "archive", commit], cwd=ROOT))) as sources:
        sources.extractall(code, filter="data")
    variables = {key: value for key, value in os.environ.items() if not key.startswith(("NEO4J_", "WCYCLE_SERVER"))}
    variables |= {"WCYCLE_HOME": str(home), "PYTHONPATH": str(code)}

    def run(*arguments: object) -> bytes:
        return subprocess.check_output([sys.executable, *map(str, arguments)], cwd=scratch, env=variables)

    out.mkdir(exist_ok=True)
    home.mkdir()
    (home / "overrides.conf").write_text("db.transaction.timeout=17m\n", encoding="utf-8")
    try:
        run(RELEASE / "programs.py", "store")
        run("-m", "wcycle_neo4j", "server", "stop")
        with tarfile.open(out / "home.tar.xz", "w:xz") as archive:
            for name in KEPT:
                archive.add(home / name, name, filter=without_owner)
        seen = json.loads(run(RELEASE / "programs.py", "public_names", "options", "library"))
        seen |= json.loads(run(RELEASE / "programs.py", "stored", "database", "commands"))
    finally:
        run("-m", "wcycle_neo4j", "server", "stop")
    (out / "seen.json.xz").write_bytes(lzma.compress(json.dumps(seen, indent=1).encode()))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as temporary:
        record(sys.argv[1], Path(temporary))
