"""Graph files beside igraph's readers. Each read is a process of its own, to measure its peak."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import graphcert
from benchmarks.harness import agree, beside, row, run, timed, two_digits

NODES, EDGES = 10**5, 10**6
# ru_maxrss would carry over the peak of the process that started this one.
MEASURE = """
import sys, time, {module}
def peak():
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024
read = {reader}
before, start = peak(), time.perf_counter()
graph = read(sys.argv[1])
print(time.perf_counter() - start, peak() - before, {count})
"""
OURS = MEASURE.format(module="graphcert", reader="graphcert.read_graph", count="len(graph.weight)")
THEIRS = MEASURE.format(module="igraph", reader="igraph.read", count="graph.ecount()")


def measured(script, path):
    """Seconds, and the bytes that reading adds to the process's peak."""
    output = subprocess.check_output([sys.executable, "-c", script, path], text=True).split()
    agree(int(output[2]), EDGES)
    return float(output[0]), int(output[1])


def write_files(folder):
    """igraph writes the formats that it can."""
    import igraph

    random = np.random.default_rng(0)
    ends, weights = random.integers(0, NODES, (EDGES, 2)), (1000 * random.random(EDGES)).round(3)
    names = [f"v{node}" for node in range(NODES)]
    graph = igraph.Graph(NODES, ends, directed=True, vertex_attrs={"name": names})
    graph.es["weight"] = weights.tolist()
    for suffix in ("graphml", "gml", "net"):
        graph.write(str(folder / f"a.{suffix}"))
    rows = [
        (names[u], names[v], w) for (u, v), w in zip(ends.tolist(), weights.tolist(), strict=True)
    ]
    links = [{"source": u, "target": v, "weight": w} for u, v, w in rows]
    document = {"directed": True, "nodes": [{"id": name} for name in names], "edges": links}
    (folder / "a.json").write_text(json.dumps(document))
    lines = ['<gexf><graph defaultedgetype="directed"><nodes>']
    lines += [f'<node id="{name}" label="{name}"/>' for name in names] + ["</nodes><edges>"]
    lines += [
        f'<edge id="{i}" source="{u}" target="{v}" weight="{w}"/>'
        for i, (u, v, w) in enumerate(rows)
    ]
    (folder / "a.gexf").write_text("\n".join([*lines, "</edges></graph></gexf>"]))


def graph_files():
    """igraph reads neither GEXF nor JSON, so those stand beside its GraphML."""
    formats = {"GraphML": "graphml", "GML": "gml", "Pajek": "net", "GEXF": "gexf", "JSON": "json"}
    with tempfile.TemporaryDirectory() as scratch:
        write_files(folder := Path(scratch))
        peers = {own: measured(THEIRS, folder / f"a.{own}") for own in ("graphml", "gml", "net")}
        for name, suffix in formats.items():
            time, memory = measured(OURS, folder / f"a.{suffix}")
            peer = "igraph" if suffix in peers else "igraph's GraphML"
            their_time, their_memory = peers.get(suffix, peers["graphml"])
            beside(f"{name}, 10^6 edges", time, peer, their_time)
            sizes = f"{memory / 1e6:.0f} MB", f"{peer} {their_memory / 1e6:.0f} MB"
            row("Its memory", *sizes, f"{two_digits(memory / their_memory)}x the memory")


def read_time(text, suffix):
    with tempfile.NamedTemporaryFile("w", suffix=suffix) as file:
        file.write(text)
        file.flush()
        return timed(lambda: graphcert.read_graph(file.name, problem="branching"))[0]


def sparse_tags():
    """Each of 10^5 edges has three attributes, out of 3 or out of 300."""

    def graphml(tags):
        lines = [
            "<graphml>",
            *(f'<key id="k{t:03}" for="edge" attr.name="t{t}"/>' for t in range(tags)),
        ]
        lines.append('<graph edgedefault="directed">')
        for edge in range(10**5):
            data = "".join(f'<data key="k{(3 * edge + t) % tags:03}">x</data>' for t in range(3))
            lines.append(f'<edge source="{edge // 10}" target="{edge % 9973}">{data}</edge>')
        return "\n".join([*lines, "</graph></graphml>"])

    many, few = (read_time(graphml(tags), ".graphml") for tags in (300, 3))
    beside("GraphML with 300 sparse attributes", many, "with 3", few)


def many_relations():
    def sif(relations):
        return "".join(f"a{row}\tr{row % relations:05}\tb{row}\n" for row in range(40_000))

    many, few = (read_time(sif(relations), ".sif") for relations in (40_000, 2))
    beside("SIF with 40,000 different relations", many, "with 2", few)


if __name__ == "__main__":
    run(graph_files, sparse_tags, many_relations)
