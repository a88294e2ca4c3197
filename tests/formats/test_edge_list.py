import bz2
import gzip
import lzma
import pickle
import random
import threading
from fractions import Fraction

import pytest

from graphcert import InputError, InputWarning, read_graph
from tests.core.test_graph import edges

CLEAN = "source,target,weight\nSé,b,1.5\nb,c,2000\nc,Sé,-3\n"
EDGES = [("Sé", "b", Fraction(3, 2)), ("b", "c", 2000), ("c", "Sé", -3)]
BARE = CLEAN.partition("\n")[2]
SAME_GRAPH = {
    "clean": CLEAN,
    "no header": BARE,
    "no final newline": CLEAN.rstrip(),
    "unknown names": "de,para,custo\n" + BARE,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": BARE.replace(",", " "),
    "aligned": "  Sé   b\t 1.5 \n b\t\tc 2000\nc Sé   -3  ",
    "spaces and decimal commas": BARE.replace(",", " ").replace(".", ","),
    "semicolons": CLEAN.replace(",", ";").replace(".", ",").replace("2000", "2.000"),
    "excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "thousands": CLEAN.replace("2000", '"2,000"'),
    "exponents": CLEAN.replace("2000", "+2E3").replace("-3", "\u22123"),
    "padding": CLEAN.replace(",", " ,\u00a0 "),
    "quotes": 'source, "target",weight\n"Sé" , "b","1.5"\nb,c,2000\nc,Sé,-3\n',
    "comments": "# one, two, three\n% KONECT\n" + CLEAN.replace("b,c", "  # aside\nb,c") + "//end",
    "commented header": "# a note\n# to from weight\nb Sé 1.5\nc b 2000\nSé c -3\n",
    "title": "Routes from here to there\nExported,today\n\n" + CLEAN,
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,,\n \n"),
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "trailing commas without header": BARE.replace("\n", ",\n"),
    "any order": ",Cost (km),TO,From\n0,1.5,b,Sé\n1,2000,c,b\n2,-3,Sé,c\n",
    "ragged notes": 'u,v,w,note\nSé,b,1.5\nb,c,2000,"two\nlines"\nc,Sé,-3,\n',
    "time stamps": BARE.replace("\n", ",1700000000\n"),
    "row names of R": '"from" "to" "w"\n"1" "Sé" "b" 1.5\n"2" "b" "c" 2000\n"3" "c" "Sé" -3\n',
    "networkx's default": "Sé b {'weight': 1.5}\nb c {'weight': 2000}\nc Sé {'weight': -3}\n",
}


@pytest.mark.parametrize("name", SAME_GRAPH)
def test_a_file_reads_the_same_however_it_was_saved(write, name):
    assert edges(read_graph(write(SAME_GRAPH[name]))) == EDGES


def test_a_code_page_is_named_in_a_warning_and_can_be_chosen(write):
    with pytest.warns(InputWarning, match="line 2: .*Windows-1252"):
        assert edges(read_graph(write(CLEAN.encode("cp1252")))) == EDGES
    assert read_graph(write("Юг,Рим,1".encode("cp1251")), encoding="cp1251").nodes == ("Юг", "Рим")


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("007,7,1\nNA,1e5,1\nnull,nan,1\n", ("007", "7", "NA", "1e5", "null", "nan")),
        ("5,3,1\n3,0,1\n", ("5", "3", "0")),
        ("999999999,3,1\n", ("999999999", "3")),
        ("u,v,3\nv,w,4\n", ("u", "v", "w")),
        ("a,b\nu,v\nb,u\n", ("a", "b", "u", "v")),
        ("x,y\n1,2\n", ("1", "2")),
        ("New York,Los Angeles,5\n", ("New York", "Los Angeles")),
        ("Route 5\tRoute 7\nRoute 7\t9\n", ("Route 5", "Route 7", "9")),
        ('"a,b","say ""hi""",1\n', ("a,b", 'say "hi"')),
        ("# tags\n#cats,#dogs,1\n#dogs,owls,2\n", ("#cats", "#dogs", "owls")),
        ("a,b,1,12;34\nb,c,1,56;78\n", ("a", "b", "c")),
        ("'=a,=a,1\n", ("=a",)),
    ],
)
def test_labels_stay_as_typed_in_order_of_appearance(write, text, nodes):
    assert read_graph(write(text)).nodes == nodes


@pytest.mark.parametrize("most_digits", [3, 9, 18, 19, 25, 45])
def test_decimal_text_is_exact_at_every_width(write, most_digits):
    draws = random.Random(most_digits)

    def digits():
        return "".join(draws.choices("0001234599", k=draws.randint(1, most_digits)))

    forms = ("{0}", "-{0}.{1}", ".{1}", "{0}.", "+{0}e-2", "{0}.{1}E+01")
    for count in (1, 2, 50):
        texts = [draws.choice(forms).format(digits(), digits()) for _ in range(count)]
        graph = read_graph(write("".join(f"a,b,{text}\n" for text in [*texts, "inf"])))
        assert graph.weight.tolist() == [*map(Fraction, texts), float("inf")]


def test_a_file_of_many_blocks_keeps_its_order_and_its_lines(write):
    rows = [f"n{row % 1000},{row},{row}.5" for row in range(400_000)]
    graph = read_graph(write("\n".join(rows)))
    assert (graph.nodes[graph.source[-1]], graph.nodes[-1]) == ("n999", "399999")
    assert graph.weight.sum() == 400_000**2 // 2
    with pytest.raises(InputError, match="line 400002: the weight 'x'"):
        read_graph(write("\n".join([*rows, "", "a,b,x"])))


def test_a_leftover_column_is_kept_but_never_becomes_the_weight(write):
    with pytest.warns(InputWarning, match="--columns weight=pubmed"):
        graph = read_graph(write("tf,target,pubmed\na,b,22909821\n"))
    copy = pickle.loads(pickle.dumps(graph))
    assert (edges(copy), list(copy.edge_data["pubmed"])) == ([("a", "b", 1)], ["22909821"])


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("u,v,cost,length\na,b,1,2\n", {"columns": {"weight": "LENGTH"}}, ("a", "b", 2)),
        ("p,q,r,s\n4,b,x,a\n", {"columns": "source=s,target=q,weight=p"}, ("a", "b", 4)),
        ("a,b,1,2\n", {"columns": {"weight": 4}}, ("a", "b", 2)),
        ("u,v,cost,length\na,b,x,y\n", {"unweighted": True}, ("a", "b", 1)),
        ('a,b,"1,234"\n', {"decimal": ","}, ("a", "b", Fraction("1.234"))),
        ('a,b,"1,234"\n', {"decimal": "."}, ("a", "b", 1234)),
        ("a,b,1.234\n", {"decimal": ","}, ("a", "b", 1234)),
        ("0,1,2\na,b,3\n", {"header": True}, ("a", "b", 3)),
        ("from,to\n", {"header": False}, ("from", "to", 1)),
        ("a:b:5\n", {"delimiter": ":"}, ("a", "b", 5)),
        ("u,v,oneway\nb,a,-1\n", {}, ("a", "b", 1)),
    ],
)
def test_options_settle_what_the_file_leaves_open(write, text, options, expected):
    assert edges(read_graph(write(text), **options)) == [expected]


@pytest.mark.parametrize(
    ("text", "directed", "way"),
    [
        ("u,v,w\na,b,1\n", None, "directed"),
        ("u,v,w\na,b,1\n", False, "undirected"),
        ("u,v,oneway\na,b,yes\nb,c,No\n", None, "mixed"),
        ("u,v,oneway\na,b,yes\nb,c,No\n", True, "directed"),
        ("Source,Target,Type\na,b,Undirected\n", None, "undirected"),
        ("Source,Target,Type\na,b,canal\n", None, "directed"),
    ],
)
def test_direction_comes_from_the_file_unless_overridden(write, text, directed, way):
    assert repr(read_graph(write(text), directed=directed)).endswith(f", {way}>")


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("x,y\na,b\nb,c\n", "line 1: .* header or an edge"),
        ("a,b,1\n#c,d,2\n", "line 2: .* comment"),
        ("a,S\u00e9,1\nSe\u0301,b,2\n", "look the same"),
    ],
)
def test_a_likely_reading_is_taken_with_a_warning(write, text, doubt):
    with pytest.warns(InputWarning, match=doubt):
        read_graph(write(text))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "csv: the graph is empty"),
        ("# nothing\n\n", "csv: the graph is empty"),
        ("source,target,weight\n", "line 1: the graph is empty"),
        ("# note\nu,v,w\n\na,b,1\n# more\nc,d\n", "line 6: the row is too short"),
        ("a b\nb c 1\nc d 2\n", "line 1: the row is too short"),
        ("a\nb,c,1\nc,d,2\n", "line 1: .* only 1 cell"),
        ("u,v,w\na,b,1\nc\n", "line 3: the row is too short"),
        ("u,v,w\na\nb\nc,d,1\n", "line 2: the row is too short"),
        ("a\nb\n", "line 1: .* only 1 cell"),
        ("u,v,w\na,b,1\nb,c,1,5\nc,d,1\n", "line 3: the row is too long"),
        ("u,v,w\na,b,1,5\n", "line 2: the row is too long"),
        ("u,v,w\na,b,1\n,c,1\n", "line 3: the source is empty"),
        ("u,v,w\na,b,\n", "line 2: the weight is empty"),
        ("a,b,\nb,c,1\n", "line 1: the weight is empty"),
        ("u,v,w\na,b,1\nb,c,NaN\n", "line 3: the weight is NaN"),
        ("a,b,far\nb,c,1\n", "line 1: the weight 'far' is not a number"),
        ('u,v,w,n\na,b,1,"x\ny"\nb,c,far,\n', "line 4: the weight 'far'"),
        ("a,b,1e999999999\n", "line 1: .* more than 1,100 digits"),
        ('u,v,w\na,b,1\n"b,c,2\nc,d,3\n', "line 3: a quoted cell is not closed"),
        ('u,v,w\na,b,"1,234"\n', "line 2: .* ambiguous.*--decimal"),
        ("u;v;w\na;b;1.234\n", "line 2: .* ambiguous.*--decimal"),
        ("u;v;w\na;b;1,5\na;b;2,5\na;b;1.5\n", "line 4: .* decimal comma"),
        ("u,v,cost,length\na,b,1,2\n", "line 1: 'cost' and 'length' .*--columns weight="),
        ("p,q,r,s\na,b,1,2\n", "line 1: no column is named as the source"),
        ("u,v\nv,w\n", "line 1: .*--header"),
        ("u,v,oneway\na,b,yes\nb,c,maybe\n", "line 3: oneway must be"),
        ("u,v,w\na,b,1\nu,v,w\n", "line 3: the weight 'w'"),
        (b"a,b,1\n\x00\x01\x02" + b"x" * 99, "line 2: this is binary"),
        (CLEAN.encode() + b"\xe9,b,1", "line 5: the byte 0xE9"),
        (b"PK\x03\x04....", "Excel workbook"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "compressed file is damaged"),
    ],
)
def test_a_bad_file_gets_its_name_line_and_cause(write, text, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read_graph(write(text))
    assert "graph.csv" in str(caught.value)


def test_an_archive_that_unpacks_without_end_is_refused(write):
    with pytest.raises(InputError, match="unpacks to more than 256 MiB"):
        read_graph(write(gzip.compress(b"a,b,1\n" * 2**20) * 60))


@pytest.mark.parametrize(
    "options",
    [
        {"problem": "knapsack"},
        {"format": "xml"},
        {"columns": "weight"},
        {"columns": {"colour": "w"}},
        {"columns": {"weight": "price"}},
        {"encoding": "hex"},
        {"delimiter": "::"},
        {"directed": "no"},
    ],
)
def test_bad_options_are_refused(write, options):
    with pytest.raises(InputError):
        read_graph(write(CLEAN), **options)


@pytest.mark.filterwarnings("ignore::graphcert.InputWarning")
def test_scrambled_files_are_read_or_refused_but_never_crash(write):
    draws = random.Random(0)
    seeds = [text for text in SAME_GRAPH.values() if isinstance(text, str)]
    seeds += [
        ",a,b\na,,1\nb,2,\n",
        '{"nodes": [{"id": 1}], "links": [{"source": 1, "target": 2, "w": 1}]}',
    ]
    read = 0
    for _ in range(1500):
        text = list(draws.choice(seeds))
        for _ in range(draws.randint(1, 4)):
            at = draws.randrange(len(text))
            text[at : at + draws.choice((0, 1, 1, 6))] = draws.choice(',;\t \n"#0.e-[{é')
        options = draws.choice([{}, {}, {"format": "matrix"}, {"header": False}, {"header": True}])
        try:
            read += bool(read_graph(write("".join(text)), **options).nodes)
        except InputError as error:
            assert "graph.csv" in str(error)  # noqa: PT017
    assert read > 100


def test_a_thread_that_does_not_fit_in_memory_is_one_line(run, write, monkeypatch):
    def no_room(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", no_room)
    done = run("branching", write("a,b,1\n" * 20_000))
    assert (done.exit_code, done.stderr) == (2, "Error: the problem does not fit in memory\n")
