// Times LEMON's minimum arborescence out of node 0, from arrays in memory to the tree's cost.

#include <lemon/min_cost_arborescence.h>
#include <lemon/smart_graph.h>

#include "lemon_input.h"

using Digraph = lemon::SmartDigraph;
using Costs = Digraph::ArcMap<long long>;

int main(int argc, char** argv) {
    const Input input(argc, argv);
    Digraph graph;
    graph.reserveNode(input.nodes);
    graph.reserveArc(input.arcs);
    for (int node = 0; node < input.nodes; ++node) graph.addNode();
    for (int arc = 0; arc < input.arcs; ++arc)
        graph.addArc(graph.nodeFromId(input.tail[arc]), graph.nodeFromId(input.head[arc]));
    Costs costs(graph);
    for (int arc = 0; arc < input.arcs; ++arc) costs[graph.arcFromId(arc)] = input.weight[arc];
    lemon::MinCostArborescence<Digraph, Costs> solver(graph, costs);
    solver.run(graph.nodeFromId(0));
    input.report(solver.arborescenceCost());
}
