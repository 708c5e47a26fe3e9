"""The paper's six networks as files in a folder."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.runtime.progress import log

# The SHA-256 of each file as the authors publish it.
CHECKSUMS = {
    "Bible": "068a2dd30a447cbd26b7adea9d4104c19ca024d73f7d845d3c8901104ab8583d",
    "CE-GN": "13343e975c35f0b716b237830cca9c36f0714fe20a05dbc82de55fa5d84e29d2",
    "Collaboration": "7d0d2f88c3d9c4a756f542f7455ec3fe825eec2e4544c64c7b8080bec1f976ad",
    "Moreno_health": "6dec3c711e750c0a63981f3fab219dd1108f247fdd4f56622687c1b6f0a35eb0",
    "Twitter": "91789dd4bad5ee6d955d733453ccc6b26c7fc217c18f7ed4dcadfb11d8b2c481",
    "USAir": "9d4b8d95c3af4e3e79d71f2e878cc6311520a0105832fa7c2df8ab724c0a848e",
}
NETWORKS = tuple(CHECKSUMS)
FILE_NAMES = {network: f"{network}.csv" for network in NETWORKS}


@dataclass(frozen=True)
class Dataset:
    """`files` by network; `altered` names the networks whose file is not the authors' byte for byte."""

    files: dict[str, Path]
    altered: tuple[str, ...]


def find_dataset(folder: Path) -> Dataset:
    """The six files in `folder`, or in its subfolder `paper` or `Dataset`."""
    if not folder.is_dir():
        raise InputError(f"--data {str(folder)!r} is not a folder. Name the one that holds the six CSV files.")
    nearest = min((folder, folder / "paper", folder / "Dataset"), key=lambda place: len(_missing(place)))
    if missing := _missing(nearest):
        raise InputError(
            f"{nearest} lacks {', '.join(missing)}.\n"
            "Unpack the authors' Dataset.tar there, or leave out --data to download it."
        )
    files = {network: nearest / name for network, name in FILE_NAMES.items()}
    altered = tuple(network for network, path in files.items() if sha256(path.read_bytes()) != CHECKSUMS[network])
    if altered:
        log.warning(
            f"Not the authors' bytes: {', '.join(FILE_NAMES[network] for network in altered)}. "
            "Even another order of rows changes WCycle, so the results may differ from the paper's."
        )
    return Dataset(files, altered)


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _missing(folder: Path) -> list[str]:
    return [name for name in FILE_NAMES.values() if not (folder / name).is_file()]
