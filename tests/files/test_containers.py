"""Workbooks, Parquet, archives and standard input give the network of the plain file."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.files import limits
from wcycle_neo4j.files.reading import default_name, read_network

CSV = b"source,target,weight\n1,2,2.5\n2,30,1.234\n"
ROWS = [["source", "target", "weight"], [1, 2, 2.5], [2, 30, 1.234]]
EDGES = [("1", "2", 2.5), ("2", "30", 1.234)]
SHEET = "xl/worksheets/sheet1.xml"


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook(number_format="General", **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in sheet["A"]:
            cell.number_format = number_format
    book.save(file := io.BytesIO())
    return file.getvalue()


def edited(book, old, new):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[SHEET]
    return zipped(parts | {SHEET: parts[SHEET].replace(old, new)})


def as_parquet(**columns):
    parquet.write_table(pa.table(columns), file := io.BytesIO(), compression="zstd")
    return file.getvalue()


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        ROWS[1:],
        [ROWS[0], ["1", " 2 ", "2.5"], [2.0, 30.0, 1.234]],
        [[], [None, "Calls in May"], [], *([None, *row] for row in ROWS)],
        [["Weight", "Note", "To", "From"], [2.5, 'a "b"\nc', 2, 1], [], [1.234, "\t", 30, 2]],
        [[None, 1, 2, 30], [1, None, 2.5], ["2", 2.5, 0, 1.234], [30, 0, 1.234]],
    ],
)
def test_sheets(edges, rows):
    assert edges(workbook(data=rows)) == EDGES


def test_cells_as_the_user_sees_them(edges):
    assert edges(edited(workbook(data=ROWS), b"<v>30</v>", b"<v>30.0</v>")) == EDGES
    assert edges(edited(workbook(data=ROWS), b'ref="A1:C3"', b'ref="A1:B2"')) == EDGES
    assert edges(workbook("000", data=[ROWS[0], [7, "NA", 1]])) == [("007", "NA", 1)]
    assert edges(workbook(data=[ROWS[0], [1, 2, "2,5"], ROWS[2]]), decimal=",") == EDGES
    assert edges(edited(workbook(data=ROWS), b"<v>2.5</v>", b"<f>5/2</f><v>2.5</v>")) == EDGES


def test_choosing_the_sheet(read, edges):
    other = [["from", "to"], ["x", "y"]]
    book = workbook(may=other, june=ROWS)
    with pytest.raises(InputError, match=r"'may', 'june'.*--sheet"):
        read(book)
    assert edges(book, sheet="June") == edges(book, sheet="2") == edges(book, sheet=2) == EDGES
    with pytest.raises(InputError, match="no sheet 'july'"):
        read(book, sheet="july")
    assert edges(workbook(about=[["Calls"]], data=ROWS)) == edges(workbook(Nodes=other, Edges=ROWS)) == EDGES
    with pytest.raises(InputError, match="--sheet does not apply"):
        read(CSV, sheet=1)


def test_parquet(edges):
    table = pd.DataFrame(ROWS[1:], [5, 3], ROWS[0])
    assert edges(table.to_parquet()) == EDGES
    assert edges(table.astype({"source": float, "target": "category", "weight": "float32"}).to_parquet()) == EDGES
    assert edges(table.astype(str).set_index(["source", "target"]).to_parquet()) == EDGES
    assert edges(table.assign(tags=[[1], [2]]).to_parquet(), decimal=",") == EDGES
    assert edges(as_parquet(a=[1e15], b=[2**60 + 1])) == [(str(10**15), str(2**60 + 1), 1)]


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped({"a.txt": data})])
def test_packed(edges, pack):
    assert edges(pack(CSV)) == edges(pack(workbook(data=ROWS))) == edges(pack(gzip.compress(CSV))) == EDGES


def test_the_network_among_its_companions(read, edges):
    others = dict.fromkeys(["readme.html", "__MACOSX/._calls.csv", "nodes.csv", "meta.calls", "README.calls"], "x")
    assert "Skipped 3 other files" in " ".join(read(zipped({**others, "calls.csv": CSV})).notes)
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w:bz2") as archive:
        for name in ("calls/meta.calls", "calls/out.calls"):
            member = tarfile.TarInfo(name)
            member.size = len(CSV)
            archive.addfile(member, io.BytesIO(CSV))
    assert edges(file.getvalue()) == EDGES


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(CSV))))
    assert list(read_network("-").to_pandas().itertuples(False, None)) == EDGES


def test_matrix_market_without_a_banner(tmp_path):
    path = tmp_path / "calls.mtx.gz"
    path.write_bytes(gzip.compress(b"% calls\n4 4 1\n1 2\n"))
    assert read_network(path).ids.tolist() == ["1", "2", "3", "4"]


@pytest.mark.parametrize(
    ("path", "name"),
    [("-", "stdin"), ("d/a.csv.gz", "a"), ("a.tar.bz2", "a"), ("out.oz.GZ", "oz"), ("out.gml", "out"), ("a.zip", "a")],
)
def test_default_name(path, name):
    assert default_name(path) == name


FAULTS = {
    "several files .*'a.csv', 'b.csv'": lambda: zipped({"a.csv": CSV, "b.csv": CSV}),
    "a.csv, line 4: the weight 'x'": lambda: zipped({"a.csv": CSV + b"1,3,x\n"}),
    "no xlsx workbook": lambda: zipped({"mimetype": "x", "content.xml": "<a/>"}),
    "archives inside one another": lambda: bz2.compress(lzma.compress(gzip.compress(bz2.compress(gzip.compress(CSV))))),
    "sheet 'data', line 4: the weight '#N/A'": lambda: workbook(data=[*ROWS, [1, 3, "#N/A"]]),
    "cell C1: the formula has no stored result": lambda: workbook(data=[[1, 2, "=1+1"]]),
    "never expanded": lambda: edited(workbook(data=ROWS), b"<worksheet", b'<!DOCTYPE w [<!ENTITY e "1">]><worksheet'),
    "workbook is damaged": lambda: edited(workbook(data=ROWS), b"</sheetData>", b""),
    "row 2: the weight is empty": lambda: as_parquet(source=[1, 2], target=[2, 3], weight=[1, float("nan")]),
    "row 2: the target is empty": lambda: as_parquet(source=[1, 2], target=[2, None]),
    "Parquet file is damaged": lambda: as_parquet(source=[1], target=[2])[:-9],
    "holds an adjacency matrix": lambda: pd.DataFrame([[0, 1], [1, 0]], ["a", "b"], ["a", "b"]).to_parquet(),
    "line 2: more than 4,000,000 bytes": lambda: b"a,b\n" + b"c" * 5_000_000,
    "more than 50,000 columns": lambda: b"a," * 60_000,
}


@pytest.mark.parametrize("message", FAULTS)
def test_faults(read, message):
    with pytest.raises(InputError, match=message):
        read(FAULTS[message]())


@pytest.mark.parametrize(
    "bomb",
    [
        lambda: gzip.compress(b"1,2\n" * 10**6),
        lambda: zipped({"a.csv": b"1,2\n" * 10**6}),
        lambda: edited(workbook(data=ROWS), b"</sheetData>", b" " * 10**7 + b"</sheetData>"),
        lambda: as_parquet(source=[1] * 10**6, target=[2] * 10**6),
        lambda: as_parquet(source=["a" * 10**4] * 10**3, target=["b"] * 10**3),
    ],
)
def test_the_limit_on_unpacked_size(read, monkeypatch, bomb):
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED", 10**6)
    monkeypatch.setattr(limits, "HIGHEST_RATIO", 10)
    with pytest.raises(InputError, match="unpacks to more than 1,000,000 bytes"):
        read(bomb())
