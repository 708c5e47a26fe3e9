"""Remake the jar locks of the local server. Needs `mvn`; users of the package do not.

python scripts/lock_jars.py [LINE ...]
"""

import argparse
import hashlib
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from wcycle_neo4j.server.lines import GDS_GROUP, LINES, Line

# group:artifact:jar[:classifier]:version:scope:path, and the name of a Java module where there is one.
_LISTED = re.compile(r"\s*([^:\s]+):([^:]+):jar:(?:([^:]+):)?([^:]+):(?:compile|runtime):(.+?\.jar)(?: .*)?", re.ASCII)


def pom(line: Line) -> str:
    # Neo4j comes first, so that its choice of a shared library wins over that of GDS.
    roots = [
        ("org.neo4j", "neo4j", line.neo4j_version),
        ("org.neo4j.client", "neo4j-browser", line.browser_version),
        *((GDS_GROUP, artifact, line.gds_version) for artifact in line.gds_artifacts),
    ]
    dependencies = "".join(
        f"<dependency><groupId>{group}</groupId><artifactId>{artifact}</artifactId>"
        f"<version>{version}</version></dependency>"
        for group, artifact, version in roots
    )
    return (
        "<project><modelVersion>4.0.0</modelVersion><groupId>wcycle</groupId><artifactId>lock</artifactId>"
        f"<version>0</version><dependencies>{dependencies}</dependencies></project>"
    )


def resolve(line: Line, mvn: str) -> list[str]:
    """Maven's list of the jars that the line needs at run time, in class-path order."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pom.xml").write_text(pom(line), encoding="utf-8")
        subprocess.run(
            [
                mvn,
                "--batch-mode",
                "--quiet",
                "--strict-checksums",
                "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:list",
                "-DincludeScope=runtime",
                "-DoutputAbsoluteArtifactFilename",
                "-DoutputFile=jars.txt",
            ],
            cwd=folder,
            check=True,
        )
        listed = Path(folder, "jars.txt").read_text(encoding="utf-8")
    return [row for row in re.sub(r"\x1b\[[0-9;]*m", "", listed).splitlines() if ":jar:" in row]


def lock_row(listed: str) -> str:
    match = _LISTED.fullmatch(listed)
    if match is None:
        sys.exit(f"Cannot read this row of Maven's list: {listed}")
    group, artifact, classifier, version, path = match.groups()
    content = Path(path).read_bytes()
    coordinates = ":".join(filter(None, (group, artifact, version, classifier)))
    return f"{coordinates} {hashlib.sha256(content).hexdigest()} {len(content)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lines", nargs="*", metavar="LINE", help=f"{' or '.join(LINES)}; default: all")
    names = parser.parse_args().lines or list(LINES)
    if not set(names) <= set(LINES):
        parser.error(f"the lines are {', '.join(LINES)}")
    mvn = shutil.which("mvn") or sys.exit("Install Maven first: mvn is not on the PATH.")
    for line in (LINES[name] for name in names):
        rows = [lock_row(listed) for listed in resolve(line, mvn)]
        header = "# Made by scripts/lock_jars.py. Each row: group:artifact:version[:classifier] SHA-256 bytes"
        line.lock_file.write_text("\n".join([header, *rows, ""]), encoding="utf-8", newline="\n")
        print(f"{line.lock_file.name}: {len(rows)} jars")


if __name__ == "__main__":
    main()
