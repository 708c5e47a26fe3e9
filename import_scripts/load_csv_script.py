"""Turn a network file into CSV files and a LOAD CSV script, and print the script's path."""

from pathlib import Path
from typing import Annotated

from wcycle_neo4j.cli.app import run_script
from wcycle_neo4j.cli.networks import read_to_store
from wcycle_neo4j.cli.parameters import Reading, Storing, valued
from wcycle_neo4j.database.store.bulk.disk import full_disk_explained
from wcycle_neo4j.database.store.bulk.load_csv import write_load_csv
from wcycle_neo4j.runtime.progress import log


def main(
    reading: Reading,
    out: Annotated[Path, valued("DIR", "The folder to write the files to.")],
    name: Annotated[str | None, valued("NAME", "The network's label; by default the file's stem.", "--name")] = None,
    url: Annotated[str, valued("URL", "Where the server will find the CSV files.", "--url")] = "file:///",
) -> None:
    """Write a network as CSV files, and a script that loads them into a running Neo4j."""
    network, name = read_to_store(reading, Storing(name))
    with full_disk_explained(out, "choose another --out"):
        script = write_load_csv(network, name, out, url)
    place = "in the server's import folder" if url == "file:///" else f"at {url}"
    log.info(f"Put the CSV files {place}. Then run this script with cypher-shell --file, or in Neo4j Browser.")
    print(script)


if __name__ == "__main__":
    run_script(main)
