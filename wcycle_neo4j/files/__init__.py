"""Networks from files, and tables to files."""

from dataclasses import dataclass

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.network import TableOptions
from wcycle_neo4j.options import setting

INPUT_FORMATS = (
    "edges",
    "matrix",
    "xlsx",
    "parquet",
    "mtx",
    "pajek",
    "gml",
    "graphml",
    "gexf",
    "json",
    "sif",
    "networkx",
)


@dataclass(frozen=True, kw_only=True)
class FileOptions(TableOptions):
    """Where an option is None, the file decides."""

    input_format: str | None = setting(None, "By default the content decides.", choices=INPUT_FORMATS)
    sheet: str | int | None = setting(
        None, "The workbook's sheet, by name or number from 1.", "SHEET", typed_as=str | None
    )
    header: bool | None = setting(None, "Whether the first row names the columns.")
    delimiter: str | None = setting(
        None, "What separates the columns: a sign, or tab, space, comma, semicolon or pipe.", "CHARACTER"
    )
    encoding: str | None = setting(None, "Needed for text in a code page, such as cp1252.", "NAME")

    def refuse(self, options: str, name: str, kind: str) -> None:
        """An option that has no effect on this kind of file shows that the user expects another."""
        for idle in options.split():
            if getattr(self, idle) is not None and not (idle == "encoding" and self.node_table is not None):
                raise InputError(f"{name} is {kind}, to which {option(idle)} does not apply. Leave it out.")


EXPORT_SUFFIXES = (".graphml", ".gexf", ".csv", ".parquet")
PAGE_SUFFIXES = (".html", ".htm")
