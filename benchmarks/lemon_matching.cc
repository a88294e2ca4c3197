// Times LEMON's cheapest perfect matching, from arrays in memory to its cost, or -1 for none.

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include "lemon_input.h"

using Graph = lemon::SmartGraph;
using Gains = Graph::EdgeMap<long long>;

int main(int argc, char** argv) {
    const Input input(argc, argv);
    Graph graph;
    graph.reserveNode(input.nodes);
    graph.reserveEdge(input.arcs);
    for (int node = 0; node < input.nodes; ++node) graph.addNode();
    for (int edge = 0; edge < input.arcs; ++edge)
        graph.addEdge(graph.nodeFromId(input.tail[edge]), graph.nodeFromId(input.head[edge]));
    Gains gains(graph);
    for (int edge = 0; edge < input.arcs; ++edge) gains[graph.edgeFromId(edge)] = -input.weight[edge];
    lemon::MaxWeightedPerfectMatching<Graph, Gains> solver(graph, gains);
    input.report(solver.run() ? -solver.matchingWeight() : -1);
}
