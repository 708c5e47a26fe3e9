import json
from datetime import UTC, date, datetime, timedelta

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from graphs import node_link_data

import wcycle_neo4j as wcy

NOON = datetime(2024, 1, 31, 12, tzinfo=UTC)


@pytest.fixture
def read(tmp_path):
    def reading(*times, **options):
        rows = "".join(f'n{row},n{row + 1},"{time}"\n' for row, time in enumerate(times))
        (tmp_path / "calls.csv").write_text("from,to,when\n" + rows)
        return wcy.read_network(tmp_path / "calls.csv", time="when", **options)

    return reading


@pytest.mark.parametrize(
    "text",
    [
        *("2024-01-31T12:00:00", "2024-01-31 12:00", "2024-01-31T12:00:00.000Z", "2024-01-31T13:00:00+01:00"),
        *("2024-01-31T07:00-05:00[America/New_York]", "2024/01/31 12:00:00", "31.01.2024 12:00", "31/1/2024 12:00"),
        *("1/31/2024 12:00:00 PM", "1/31/2024, 12:00 pm", "2024-01-31 12:00:00 UTC"),
        *(
            "20240131T120000Z",
            "31 Jan 2024 12:00",
            "Wed, 31 Jan 2024 05:00:00 -0700",
            "31 Jan 2024 04:00:00 -0800 (PST)",
        ),
    ],
)
def test_a_date_is_the_same_moment_however_it_is_written(read, text):
    assert read(text).to_pandas()["time"].tolist() == [NOON]


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (["1/2/2024", "3/4/2024"], "line 2: '1/2/2024' could have the day or the month first. Write dates as"),
        (["01.02.2024", "03.04.2024"], "could have the day or the month first"),
        (["13/2/2024", "2/13/2024"], "line 3: '2/13/2024' has the month first, but other rows the day"),
        (["1", "", ""], "line 3: the time is missing .2 are in all"),
        (["1", "NA"], """line 3: the time is missing.*--where 'when != "NA"'"""),
        (["1", "2024-01-31"], "line 3: the time '2024-01-31' is not a number"),
        (["2024-01-31", "7"], "line 3: '7' is no date"),
        (["1", "inf"], "line 3: the time is not a finite number"),
        (["9:30", "noon"], "line 3: 'noon' is no time"),
    ],
)
def test_a_time_that_cannot_be_read_is_refused_with_its_place(read, times, message):
    with pytest.raises(wcy.InputError, match=message):
        read(*times)


def test_the_remedy_for_a_missing_time_works_and_dropped_rows_tell_the_day_from_the_month(read):
    with pytest.raises(wcy.InputError, match="""--where 'when != ""'"""):
        read("5", "", "2")
    assert read("5", "", "2", where='when != ""').contacts.times.tolist() == [2, 5]
    (time,) = read("2/3/2024", "25/3/2024", where="when < 2024-03-20").to_pandas()["time"]
    assert time.date() == date(2024, 3, 2)


@pytest.mark.parametrize(
    ("times", "doubt"),
    [
        (["2024-01-31T12:00Z", "2024-01-31T13:00"], "1 of the 2 times name no zone"),
        (["20240131", "20240201"], "keeps their order but not the gaps"),
        (["1700000000000000001", "1700000000000000002", "5"], "count as simultaneous"),
        (["9:30", "10:00:30"], "have no date"),
        (["4", "4"], "All contacts are at the same time"),
        (["4", "-2.5"], ""),
    ],
)
def test_what_is_assumed_is_said(read, caplog, times, doubt):
    read(*times)
    assert doubt in caplog.text
    assert bool(caplog.text) == bool(doubt)


def test_every_source_gives_the_same_contacts(tmp_path):
    times = pd.to_datetime(
        ["2024-03-02 00:00:00.0", "2024-03-01 09:30:00.5", "2024-03-05 17:00:00.0", "2024-03-01 09:30:00.5"]
    )
    table = pd.DataFrame({"from": list("abac"), "to": list("bcbd"), "at": times, "weight": [1, 2.5, 3, 1]})
    options = {"time": "at", "directed": True, "where": "at < 2024-03-05"}
    expected = [["b", "c", 2.5, times[1]], ["c", "d", 1, times[1]], ["a", "b", 1, times[0]]]
    table.to_csv(tmp_path / "t.csv", index=False)
    table.to_parquet(tmp_path / "t.parquet")
    zoned = table.assign(at=table["at"].dt.tz_localize("UTC").dt.tz_convert("America/Lima"))
    zoned.to_parquet(tmp_path / "zoned.parquet")
    book = openpyxl.Workbook()
    for row in [list(table), *table.to_numpy().tolist()]:
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    graph = nx.from_pandas_edgelist(table.astype({"at": str}), "from", "to", True, nx.MultiDiGraph)
    (tmp_path / "t.json").write_text(json.dumps(node_link_data(graph, edges="links")))
    networks = [wcy.read_network(path, **options) for path in tmp_path.iterdir()]
    networks += [wcy.Network.from_pandas(frame, **options) for frame in (table, zoned, table.set_index("at"))]
    for network in (*networks, wcy.Network.from_networkx(graph, **options)):
        found = network.to_pandas()
        assert found.assign(time=found["time"].dt.tz_localize(None)).to_numpy().tolist() == expected


def test_the_indicators_see_the_sum_and_an_unused_time_is_pointed_out(tmp_path):
    (tmp_path / "t.txt").write_text(
        "".join(f"{1_300_000_000 + 20 * t} p{t % 3} p{3 + t % 4 - 3 * (t > 8)}x\n" for t in range(30))
    )
    summed, in_time = wcy.read_network(tmp_path / "t.txt"), wcy.read_network(tmp_path / "t.txt", time=1)
    assert in_time.summed.checksum == summed.checksum != in_time.checksum
    assert len(in_time.contacts.times) == 30
    assert ["--time 1" in note for note in summed.notes].count(True) == 1


@pytest.mark.parametrize("weight", [1, 1e-12])
def test_contacts_that_are_listed_both_ways_count_as_their_sum_does(caplog, weight):
    once = pd.DataFrame({"source": list("ab"), "target": list("ba"), "time": [1, 1], "weight": weight})
    assert len(wcy.Network.from_pandas(once, time="time").contacts.times) == 1
    assert not caplog.text
    assert len(wcy.Network.from_pandas(pd.concat([once, once.assign(time=2)]), time="time").contacts.times) == 4
    assert "listed both ways, and so counts twice" in caplog.text


def test_options_that_do_not_go_with_time_are_refused(read, tmp_path):
    (tmp_path / "m.mtx").write_text("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1\n")
    with pytest.raises(wcy.InputError, match="A matrix has no column for --time"):
        wcy.read_network(tmp_path / "m.mtx", time="t")
    with pytest.raises(wcy.InputError, match="--duplicates max does not apply to --time"):
        read("1", duplicates="max")
    with pytest.raises(wcy.InputError, match="must be different columns"):
        read("1", weight=3)


def test_times_of_day_and_durations_are_seconds_and_a_window_compares_them_so(read, tmp_path):
    times = ("9:00:00", "2:30 PM", "12:05 am", "10:00", "1 day, 6:00:00", "0 days 08:00:00.5")
    assert read(*times).contacts.times.tolist() == [300, 28_800.5, 32_400, 36_000, 52_200, 108_000]
    for condition in ("when >= 10:00:00", 'when >= "10:00"'):
        assert read(*times, "", where=condition).contacts.times.tolist() == [36_000, 52_200, 108_000]
    table = pd.DataFrame(
        {"source": list("abc"), "target": list("bcd"), "time": pd.to_timedelta(["1h", "2s", "1500ms"])}
    )
    table.to_parquet(tmp_path / "t.parquet")
    assert wcy.read_network(tmp_path / "t.parquet", time="time", where="time < 60").contacts.times.tolist() == [1.5, 2]


def test_a_column_of_dates_goes_with_one_of_times_of_day(tmp_path, caplog):
    (path := tmp_path / "t.csv").write_text("source,target,date,time\na,b,2024-01-31,12:00\nb,c,2024-02-01,9:00\n")
    frames = [pd.read_csv(path, parse_dates=dates) for dates in ([], ["date"])]
    for network in (wcy.read_network(path, time="time"), *(wcy.Network.from_pandas(f, time="time") for f in frames)):
        assert network.to_pandas()["time"].tolist() == [NOON, datetime(2024, 2, 1, 9, tzinfo=UTC)]
    assert not caplog.text
    wcy.read_network(path, time="date")
    assert "--time time takes the time of day together with the date" in caplog.text


@pytest.mark.parametrize("header", ["source,target,start,end\n", "tail,head,onset,terminus\n", ""])
def test_the_end_of_an_interval_is_no_weight(tmp_path, caplog, header):
    rows = "".join(f"n{row},n{row + 1},{start},{start + 1 + row % 3}\n" for row, start in enumerate(range(97, 0, -7)))
    (tmp_path / "t.csv").write_text(header + rows)
    assert set(wcy.read_network(tmp_path / "t.csv", time=3, directed=True).weights) == {1}
    assert "holds the ends of intervals" in caplog.text
    assert ("--source tail --target head" in caplog.text) == ("tail" in header)


def test_a_duration_may_be_an_object_but_not_ambiguous(read):
    network = read("2024-01-01", "2024-01-02")
    for duration in (timedelta(days=2), pd.Timedelta("2D"), np.timedelta64(48, "h")):
        assert wcy.spread(network, ["n0"], beta=1, duration=duration).duration == "172800s"
    with pytest.raises(wcy.InputError, match="could be months or minutes"):
        wcy.spread(network, ["n0"], beta=1, duration="1M")
