"""Turn a network file into the input of neo4j-admin, and print the command that imports it."""

from pathlib import Path
from typing import Annotated

from wcycle_neo4j.cli.app import run_script
from wcycle_neo4j.cli.networks import read_to_store
from wcycle_neo4j.cli.parameters import Reading, Storing, valued
from wcycle_neo4j.database.store.bulk.admin_files import write_admin_files
from wcycle_neo4j.database.store.bulk.disk import full_disk_explained
from wcycle_neo4j.errors import shell_line
from wcycle_neo4j.runtime.progress import log


def main(
    reading: Reading,
    out: Annotated[Path, valued("DIR", "The folder to write the files to.")],
    name: Annotated[str | None, valued("NAME", "The network's label; by default the file's stem.", "--name")] = None,
) -> None:
    """Write a network as files for neo4j-admin, and print the command that makes a new database of them."""
    network, name = read_to_store(reading, Storing(name))
    with full_disk_explained(out, "choose another --out"):
        arguments = write_admin_files(network, name, out, out.resolve())
    log.info(
        "Stop Neo4j, run this command, and start it again. The command refuses a database that exists;\n"
        "with --overwrite-destination it deletes all that the database holds."
    )
    print(shell_line(["neo4j-admin", *arguments]))


if __name__ == "__main__":
    run_script(main)
