// Times LEMON's minimum arborescence out of node 0, from arrays in memory to the tree's cost.
// The file holds 64-bit integers: nodes, arcs, then all tails, all heads and all weights.
// Prints the seconds and the cost.

#include <lemon/min_cost_arborescence.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cstdio>
#include <fstream>
#include <vector>

using Digraph = lemon::SmartDigraph;
using Costs = Digraph::ArcMap<long long>;

static std::vector<long long> read(std::ifstream& file, long long count) {
    std::vector<long long> values(count);
    file.read(reinterpret_cast<char*>(values.data()), count * sizeof(long long));
    return values;
}

int main(int argc, char** argv) {
    if (argc != 2) return 2;
    std::ifstream file(argv[1], std::ios::binary);
    const auto size = read(file, 2);
    const int nodes = size[0], arcs = size[1];
    const auto tail = read(file, arcs), head = read(file, arcs), weight = read(file, arcs);
    if (!file) return 2;

    const auto start = std::chrono::steady_clock::now();
    Digraph graph;
    graph.reserveNode(nodes);
    graph.reserveArc(arcs);
    for (int node = 0; node < nodes; ++node) graph.addNode();
    for (int arc = 0; arc < arcs; ++arc)
        graph.addArc(graph.nodeFromId(tail[arc]), graph.nodeFromId(head[arc]));
    Costs costs(graph);
    for (int arc = 0; arc < arcs; ++arc) costs[graph.arcFromId(arc)] = weight[arc];
    lemon::MinCostArborescence<Digraph, Costs> solver(graph, costs);
    solver.run(graph.nodeFromId(0));
    const long long cost = solver.arborescenceCost();
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    std::printf("%.6f %lld\n", took.count(), cost);
}
