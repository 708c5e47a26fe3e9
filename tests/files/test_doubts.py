"""No silent misread: ends and weights are doubted by their values, and following a message gives the right network."""

import gzip
import json
import random
import re

import pandas as pd
import pytest

import wcycle_neo4j as wcy

_rng = random.Random(1)
CONTACTS = [(step // 2 + 1, *sorted(_rng.sample(range(1, 7), 2))) for step in range(60)]
PAIRS = pd.Series([(str(a), str(b)) for _, a, b in CONTACTS]).value_counts().to_dict()


def size(network):
    return {
        "nodes": network.node_count,
        "edges": network.edge_count,
        "total_weight": pytest.approx(network.total_weight),
    }


def advice(text):
    """The options that a message spells out for the ends."""
    return dict(re.findall(r"--(source|target) (\w+)", text))


def test_every_case_of_the_manifest(data_dir, caplog):
    folder = data_dir / "cases"
    for case in json.loads((folder / "manifest.json").read_text()):
        options, words = {}, iter(case["options"])
        for word in words:
            name = word.removeprefix("--").replace("-", "_")
            if name == "where":
                options.setdefault(name, []).append(next(words))
            else:
                options[name] = folder / next(words) if name == "node_table" else True
        caplog.clear()
        if "right" not in case:
            with pytest.raises(wcy.InputError, match=case["says"]):
                wcy.read_network(folder / case["file"], **options)
            continue
        assert size(wcy.read_network(folder / case["file"], **options)) == case["right"], case
        assert case.get("says", "") in caplog.text
        assert size(wcy.read_network(folder / case["file"], **options, **advice(caplog.text))) == case["right"], case


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "{unix} {a} {b}"),
        ("", "{tick} {a} {b}"),
        ("", "{step} {a} {b}"),
        ("", "{a} {b} {unix}"),
        ("", "{a} {b} {unix}000"),
        ("", "{a} {b} {tick}"),
        ("", "{a} {b} 1 {unix}"),
        ("", "{a} {b} {year}"),
        ("", "{day},{a},{b}"),
        ("", "{a},{b},{day} 10:00"),
        ("", "{tick} {a} {b} {a}A {b}A"),
        ("", "{a} pp {b}"),
        ("", "sms,{a},{b}"),
        ("i,j,seconds", "{a},{b},{tick}"),
        ("from,to,since", "{a},{b},{year}"),
        ("t,person,contact,status_a,status_b", "{tick},{a},{b},{kind_a},{kind_b}"),
        ("t,i,j", "{tick},{a},{b}"),
        ("when,who,whom", "{unix},{a},{b}"),
        ("from,to,ts", "{a},{b},{step}"),
        ("from,to,time", "{a},{b},{unix}"),
        ("# timestamp,user_a,user_b", "{tick},{a},{b}"),
        ("Organism A,Organism B,Gene Symbol A,Gene Symbol B", "x,x,{a},{b}"),
    ],
)
def test_contacts_count_as_the_weight(header, row, read, caplog):
    fields = [
        {
            "step": t,
            "tick": 20 * t,
            "unix": 1_300_000_000 + 37 * t,
            "year": 1990 + t,
            "day": f"2020-01-{t:02}",
            "a": a,
            "b": b,
            "kind_a": "xy"[a % 2],
            "kind_b": "xy"[b % 2],
        }
        for t, a, b in CONTACTS
    ]
    text = "\n".join([header, *(row.format(**values) for values in fields)])
    assert {(a, b): weight for a, b, weight in read(text).to_pandas().to_numpy()} == PAIRS
    assert caplog.text or "timestamp" in header or header == "t,i,j"
    named = {
        name: value for name, value in advice(caplog.text).items() if value.isdigit() or value in header.split(",")
    }
    caplog.clear()
    assert read(text, unweighted=True, **named).total_weight == len(CONTACTS)
    assert not caplog.text or "Organism" in header


def test_naming_the_column_gives_the_old_reading_back(read, caplog):
    assert read("".join(f"{a} {b} {20 * t}\n" for t, a, b in CONTACTS), weight=3).total_weight == 20 * 30 * 31
    assert not caplog.text


@pytest.mark.parametrize("order", [lambda row: -row[0], lambda row: row[1:]], ids=["newest first", "by pair"])
def test_a_clock_is_known_in_any_order(order, read):
    assert read("".join(f"{20 * t} {a} {b}\n" for t, a, b in sorted(CONTACTS, key=order))).total_weight == len(CONTACTS)


def test_a_few_large_amounts_stay_weights(read, caplog):
    assert read("from,to,usd\na,b,9e8\nb,c,1.5e9\n").total_weight == 2.4e9
    assert "may hold times" in caplog.text


def test_real_contact_lists(data_dir):
    hospital = wcy.read_network(data_dir / "timed" / "hospital.tsv.gz")
    assert size(hospital) == {"nodes": 75, "edges": 1139, "total_weight": 32_424}
    school = wcy.read_network(data_dir / "timed" / "high_school_2012.tsv.gz")
    assert (school.node_count, school.total_weight) == (180, 45_047)


@pytest.mark.parametrize("seed", range(30))
def test_a_clean_list_gets_no_warning_however_small_and_sorted(seed, read, caplog):
    rng, count = random.Random(seed), random.Random(seed).choice([5, 8, 30, 200])
    pairs = {(node, node + 1) for node in range(count)} | {
        tuple(sorted(rng.sample(range(count), 2))) for _ in range(2 * count)
    }
    rows = [(a, b, rng.randint(1, rng.choice([2, 5, count]))) for a, b in sorted(pairs)]
    network = read("".join(f"{a} {b} {weight}\n" for a, b, weight in rows))
    assert (network.edge_count, network.total_weight) == (len(rows), sum(row[2] for row in rows))
    assert not caplog.text


def test_the_papers_files_get_no_warning(paper_name, data_dir, caplog):
    wcy.read_network(data_dir / "paper" / f"{paper_name}.csv")
    assert not caplog.text


@pytest.mark.parametrize(
    ("content", "options", "says"),
    [
        ("from,to,weight\na,b,0\nb,c,0\n", {}, "No edge is left"),
        ("a,a\nb,b\na,b\n", {}, "2 of the 3 rows join a node to itself"),
        ("from,to\n1,x\n2,y\n1,y\n", {}, "no id in common"),
        ("from,to,km\na,b,3\nb,c,4\n", {}, "--invert-weights turns distances"),
        ("a,b,0.3\nb,a,0.30000000000000004\nb,c,1\nc,b,1\n", {}, "nearly mirrored"),
        ("a,b,0.3\nb,a,0.30000000000000004\nb,c,1\nc,b,1\n", {"directed": False}, "--duplicates max counts each once"),
        ("".join(f"{node} {node + 1} {node * 7 + 1}\n" for node in range(20)), {}, "may hold times"),
    ],
)
def test_what_may_be_misread_gets_one_warning(content, options, says, read, caplog):
    read(content, **options)
    (warning,) = caplog.records
    assert says in warning.message


def test_unweighted_says_that_it_counts_repeats(read):
    assert "weighs its number of rows" in read("a,b,5\na,b,7\n", unweighted=True).notes[-1]
    assert read("a,b,5\na,b,7\n", unweighted=True, duplicates="max").total_weight == 1


def test_a_message_about_columns_shows_the_ends_and_offers_no_text(read):
    with pytest.raises(wcy.InputError) as refusal:
        read("a,b,friend,2,5\nb,c,kin,3,7\n")
    ends, _, candidates = str(refusal.value).partition("Candidates")
    assert re.search(r"column 1 \('a'\), column 2 \('b'\); --source and --target", ends)
    assert re.findall(r"column \d", candidates) == ["column 4", "column 5"]


def test_a_distance_of_0_is_the_closest_of_all(read, caplog):
    text = "from,to,km\na,b,0\nb,c,1\nc,c,0\na,c,100\nc,d,\n"
    with pytest.raises(wcy.InputError, match=r"line 2.*--least-distance 0\.5"):
        read(text, invert_weights=True, default_weight=0)
    network = read(text, invert_weights=True, default_weight=0, least_distance=0.5)
    assert network.weights.tolist() == [2, 1, 0.01]
    assert wcy.scores(network, "wbc")["wbc"].to_dict() == {"a": 0, "b": 1, "c": 0, "d": 0}
    assert wcy.top_group(wcy.scores(network)["wbc"], 1) == ["b"]
    assert not caplog.text
    assert wcy.scores(network, "wbc", length="weight")["wbc"]["b"] == 0


def test_ranking_by_betweenness_points_to_the_inverse_length(read, caplog):
    network = read(gzip.compress(b"a,b,100\nb,c,100\na,c,1\n"))
    wcy.top_group(wcy.scores(network, length="weight")["wbc"])
    wcy.top_group(wcy.scores(network)["wd"])
    assert not caplog.text
    wcy.top_group(wcy.scores(network)["wbc"])
    assert "--length inverse" in caplog.text
