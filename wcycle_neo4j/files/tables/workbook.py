"""Excel workbooks. A sheet is turned into delimited text, so that it is read by the same rules."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, time
from io import BytesIO
from typing import Any

# Calamine is faster, but turns #N/A into an empty cell and allocates the whole rectangle around a stray cell.
from openpyxl import load_workbook

from wcycle_neo4j.errors import InputError, counted, listing, option
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.archives import read_within
from wcycle_neo4j.files.cell_table import File
from wcycle_neo4j.files.limits import MOST_SHEET_CELLS, require_at_most, require_unpackable, unpacked_limit
from wcycle_neo4j.files.text.edge_list import read_delimited
from wcycle_neo4j.files.text.node_rows import with_node_text
from wcycle_neo4j.network.column_names import plain_name
from wcycle_neo4j.network.edge_table import EdgeTable
from wcycle_neo4j.runtime import progress

_EXCEL_ROWS = 1 << 20
_EDGE_SHEET = re.compile(r"(edge|link)s?( ?(list|table))?")
_NODE_SHEET = re.compile(r"(nodes?|vertices|vertex)( ?(list|table))?")
_STRICT = re.compile(rb'((?:xmlns(?::\w+)?|Type)=")http://purl\.oclc\.org/ooxml/(\w+)/')
_DOCTYPES = ["<!DOCTYPE".encode(code) for code in ("utf-8", "utf-16-le", "utf-16-be")]


def read(data: bytes, name: str, settings: FileOptions, notes: list[str]) -> EdgeTable:
    with _opened(data, name) as (data, book):
        sheet = _choose_sheet(book, name, settings, notes)
        text, where = _sheet_text(data, sheet, name, settings.decimal, notes)
    edges = read_delimited(text, where, replace(settings, delimiter="\t"), notes, f"in the xlsx sheet {sheet.title!r}")
    if (nodes := _node_sheets(book)) and nodes[0] is not sheet:
        try:
            return with_node_text(edges, node_sheet(data, name), "\t", adds_nodes=False)
        except InputError as error:
            edges.notes.append(f"Skipped the node table. {error}")
    return edges


def node_sheet(data: bytes, name: str) -> File:
    """As delimited text."""
    with _opened(data, name) as (data, book):
        sheets = _node_sheets(book) or [
            sheet for sheet in book.worksheets if sheet.sheet_state == "visible" and _has_table(sheet, name)
        ]
        if len(sheets) > 1:
            raise InputError(f"{name} has several sheets that could be the node table. Call the right one 'Nodes'.")
        return _sheet_text(data, (sheets or book.worksheets)[0], name, None, [])


def _node_sheets(book: Any) -> list[Any]:
    return [sheet for sheet in book.worksheets if _NODE_SHEET.fullmatch(plain_name(sheet.title))][:1]


@contextmanager
def _opened(data: bytes, name: str) -> Iterator[tuple[bytes, Any]]:
    try:
        with warnings.catch_warnings(), progress.task(f"Reading {name}"):
            # They concern styles and extensions that would be lost on saving.
            warnings.filterwarnings("ignore", module="openpyxl")
            _check_parts(data, name)
            data = _as_transitional(data)
            yield data, load_workbook(BytesIO(data), read_only=True, keep_links=False)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part causes.
        raise InputError(f"{name}: the workbook is damaged ({error}). Open it and save it again.") from error


def _sheet_text(data: bytes, sheet: Any, name: str, decimal: str | None, notes: list[str]) -> File:
    where = f"{name}, sheet {sheet.title!r}"
    return File(_as_text(_sheet_cells(data, sheet, where, decimal or ".", notes), where), where)


def _as_transitional(data: bytes) -> bytes:
    """Strict Open XML differs in its namespaces, which openpyxl does not know."""
    with zipfile.ZipFile(BytesIO(data)) as strict:
        if not _STRICT.search(strict.read("xl/workbook.xml")):
            return data
        result = BytesIO()
        with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as usual:
            for part in strict.namelist():
                text = _STRICT.sub(rb"\1http://schemas.openxmlformats.org/\2/2006/", strict.read(part))
                if part == "xl/workbook.xml":
                    text = re.sub(rb' (conformance|dateCompatibility)="\w*"', b"", text)
                usual.writestr(part, text)
    return result.getvalue()


def _check_parts(data: bytes, name: str) -> None:
    limit = unpacked_limit(len(data))
    with zipfile.ZipFile(BytesIO(data)) as archive:
        require_unpackable(sum(part.file_size for part in archive.infolist()), limit, name)
        for part in archive.infolist():
            content = read_within(archive.open(part), limit, name)
            is_picture = part.filename.endswith(".svg") and b"<!ENTITY" not in content
            if not is_picture and any(doctype in content for doctype in _DOCTYPES):
                raise InputError(f"{name}: {part.filename!r} has a DOCTYPE. XML entities are never expanded.")


def _choose_sheet(book: Any, name: str, settings: FileOptions, notes: list[str]) -> Any:
    sheets = book.worksheets
    if settings.sheet is not None:
        wanted = str(settings.sheet).strip().casefold()
        named = [sheet for sheet in sheets if sheet.title.strip().casefold() == wanted]
        numbered = [sheet for number, sheet in enumerate(sheets, 1) if str(number) == wanted]
        if found := (named + numbered if isinstance(settings.sheet, str) else numbered):
            return found[0]
        titles = listing(sheet.title for sheet in sheets)
        raise InputError(
            f"{name} has no sheet {settings.sheet!r}. Give {option('sheet')} one of {titles}, or its number."
        )
    tables = [sheet for sheet in sheets if sheet.sheet_state == "visible" and _has_table(sheet, name)]
    likely = [sheet for sheet in tables if _EDGE_SHEET.fullmatch(plain_name(sheet.title))] or tables
    if not likely:
        raise InputError(f"{name} has no edges: no visible sheet has a row with two filled cells.")
    if len(likely) > 1:
        titles = listing(sheet.title for sheet in likely)
        raise InputError(
            f"{name} has several sheets that could be the network: {titles}. Choose one with {option('sheet')}."
        )
    if others := [sheet.title for sheet in sheets if sheet is not likely[0] and sheet not in _node_sheets(book)]:
        notes.append(
            f"Skipped {counted(len(others), 'other sheet')}: {listing(others, 5)}. {option('sheet')} chooses one."
        )
    return likely[0]


def _has_table(sheet: Any, name: str) -> bool:
    return any(sum(cell.value is not None for cell in row) > 1 for row in _rows(sheet, name))


def _rows(sheet: Any, where: str) -> Iterator[tuple[Any, ...]]:
    # Many programs state a wrong size, and openpyxl would cut the sheet to it.
    sheet.reset_dimensions()
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row)
        require_at_most(number, _EXCEL_ROWS, "rows", where)
        require_at_most(cells, MOST_SHEET_CELLS, "cells", where)
        yield row


def _sheet_cells(data: bytes, sheet: Any, where: str, decimal: str, notes: list[str]) -> list[list[str]]:
    rows, formulas = [], set()
    for number, row in enumerate(_rows(sheet, where)):
        rows.append([_text(cell, decimal) for cell in row])
        formulas |= {(number, column) for column, cell in enumerate(row) if cell.data_type == "f"}
    if not formulas:
        return rows
    # openpyxl gives formulas or their results, and only both tell a missing result from an empty cell.
    results = load_workbook(BytesIO(data), read_only=True, data_only=True, keep_links=False)[sheet.title]
    for number, row in enumerate(_rows(results, where)):
        for column, cell in enumerate(row):
            if (number, column) in formulas:
                if cell.value is None and cell.data_type == "n":
                    raise InputError(
                        f"{where}, cell {cell.coordinate}: the formula has no stored result. "
                        "Open the workbook in a spreadsheet program and save it."
                    )
                rows[number][column] = _text(cell, decimal)
    notes.append(f"Took the stored results of {counted(len(formulas), 'formula')}.")
    return rows


def _text(cell: Any, decimal: str) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) or (isinstance(value, float) and value.is_integer()):
        # The format 000 shows 7 as 007, and that is the id the user sees.
        shown = cell.number_format
        return str(int(value)).zfill(0 if shown.strip("0") else len(shown))
    if isinstance(value, float):
        # --decimal is about numbers stored as text, and must not change the meaning of real ones.
        return repr(value).replace(".", decimal)
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    # A line break in a cell only wraps it, and each row must stay one line.
    text = re.sub(r"\s*[\r\n]\s*", " ", str(value).strip())
    return '"' + text.replace('"', '""') + '"' if '"' in text or "\t" in text else text


def _as_text(rows: list[list[str]], where: str) -> bytes:
    """One line for each row, without the columns that are empty throughout at either side."""
    filled = {column for row in rows for column, cell in enumerate(row) if cell}
    start, stop = min(filled, default=0), max(filled, default=0) + 1
    require_at_most(len(rows) * (stop - start), MOST_SHEET_CELLS, "cells", where)
    lines = ("\t".join((row + [""] * (stop - len(row)))[start:stop]) if any(row) else "" for row in rows)
    return ("\n".join(lines) + "\n").encode()
