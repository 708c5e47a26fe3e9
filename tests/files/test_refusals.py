"""Faulty or ambiguous files stop with the line, the value and the remedy."""

import gzip

import pytest

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.files.reading import read_network


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("# nothing\n\n", "only comments"),
        ("source,target,weight\n", "no edges below its header"),
        ("a\nb\n", "line 1: 'a' has 1 field.*--delimiter"),
        ("# c\r\n\r\na,b,1\r\n\r\nb,c\r\nc,d,1\r\n", "line 5: 'b,c' has 2 fields, but line 3 has 3"),
        ("a,b\nb,c,1\nc,d,1\n", "line 1: 'a,b' has 2 fields"),
        ("a\nb c\nc d\n", "line 1: 'a' has 1 field"),
        ("a\tb\t1\nb\tc\t1\nNew York\t5\n", "line 3: .* has 2 fields"),
        ("source,target,weight\na,b\nb,c\n", "line 2: 'a,b' has 2 fields"),
        ("source,target,weight\na,b,1,5\nb,c,2,5\n", "line 2: .* has 4 fields, but line 1 has 3"),
        ("#a,#b,1\n#b,#c\n#c,#a,1\n", "line 2: '#b,#c' has 2 fields"),
        ("#b,#c\n#a,#b,1\n#c,#a,1\n", "line 1: '#b,#c' has 2 fields"),
        ('from,to,note,weight\na,b,"x\ny",1\nb,c,z,oops\n', "line 4: the weight 'oops'"),
        ('a,b,1\n"b,c,1\nc,d,1\n', "line 2: a quote is not closed"),
        ('a,b,1\n"b,c,1\nc",d,1\n', "line 2: the id .* runs over several lines"),
        ("a,b,1\n,c,1\n", "line 2: the source is empty"),
        ("a,b,abc\nb,c,1\n", "line 1: the weight 'abc' is not a number"),
        ("1,2,abc\n3,4,1\n", "line 1: the weight 'abc' is not a number"),
        ("Ann,Bob,n/a\nCy,Dee,1\n", "line 1: the weight 'n/a' is not a number"),
        ("Ann,Bob,abc\nCy,Dee,1\n", "line 1: .*'abc' is a header or an edge. Use --header or --no-header"),
        ("person,friend\nAnn,Bob\n", "line 1: .*--header or --no-header"),
        ("Friends in 2020\n1 2 3\n2 3 4\n", "line 1: .*--header or --no-header"),
        ("Friends, 2020\nfrom,to\na,b\n", "line 2: .* looks like a header"),
        ("from,to\na,b\nb,c\nfrom,to\n", "line 1: .*--header or --no-header"),
        ("from,to,weight\na,b,1\nfrom,to,weight\n", "line 3: the header appears again"),
        ("a,b,1\nb,c,NaN\n", "line 2: the weight nan"),
        ("a,b,inf\nb,c,1\n", "line 1: the weight inf"),
        ("a,b,1\n\nb,c,-2\n", "line 3: the weight -2 is negative.*--negative"),
        ("a,b,1\nb,c,\n", "line 2: the weight is empty.*--default-weight"),
        ("from,to,km\na,b,5 km\n", "line 2: the weight '5 km'"),
        ('a,b,2\nb,c,"1,234"\n', "line 2: the weight '1,234'.*--decimal"),
        ("a;b;2\nb;c;1.234\n", r"line 2: the weight '1\.234'.*--decimal"),
        ("a;b;2,5\nb;c;1.5\n", "line 2: .*another decimal mark than '2,5'"),
        ("a,b,1,2\n", "column 3 .*column 4 .*--weight"),
        ("from,to,line,time\na,b,1,2\n", "'line' .*'time' .*--weight"),
        ("from,to,year\na,b,2020\n", "'year' .*--unweighted"),
        ("calls,who,whom,weight\n3,a,b,1\n", "--source and --target"),
        ("a b\t3\nb c\t4\n", "--delimiter tab.*--delimiter space"),
        ("a,b,1\nZoë,b,1\n".encode("cp1252"), "line 2: the text is not UTF-8.*--encoding.*cp1252"),
        (b"a,b,1\n\0\0\0", "line 2: a zero byte"),
        (gzip.compress(b"a,b\n", mtime=0)[:-5], "gzip file is damaged"),
        (b"PK\x03\x04", "zip file is damaged"),
        (b"\xd0\xcf\x11\xe0", r"old \(.xls\)"),
        ('Creator "x"\ngraph\n[\n]\n', "has no edges"),
        ('<?xml version="1.0"?>\n<svg/>\n'.encode("utf-16"), "neither GraphML nor GEXF"),
        ('{"nodes": [1, 2]}', "JSON"),
        ("0 1 2\n1 0 3\n2 3 0\n", "adjacency matrix"),
    ],
)
def test_bad_files(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weight": "wieght"}, "--weight 'wieght' is no column. Give one of 'from', 'to', 'weight'"),
        ({"weight": 0}, "a number from 1 to 3"),
        ({"source": "4"}, "a number from 1 to 3"),
        ({"source": 1, "target": "from"}, "different columns"),
        ({"weight": 3, "unweighted": True}, "contradict"),
        ({"encoding": "klingon"}, "Unknown --encoding"),
        ({"delimiter": "ab"}, "--delimiter 'ab'"),
        ({"decimal": ";"}, "--decimal"),
        ({"header": False}, "line 1: the weight 'weight' is not a number"),
    ],
)
def test_bad_options(read, options, message):
    with pytest.raises(InputError, match=message):
        read("from,to,weight\na,b,1\n", **options)


@pytest.mark.parametrize("name", ["absent.csv", "."])
def test_a_path_that_is_no_file(tmp_path, name):
    with pytest.raises(InputError, match="Cannot read"):
        read_network(tmp_path / name)
