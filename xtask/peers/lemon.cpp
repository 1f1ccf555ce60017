// LEMON as a peer: `lemon subsets PROBLEM`, `lemon outages PROBLEM LOSSES`, `lemon pairs PROBLEM PAIRS` or
// `lemon read DIMACS_FILE`. `lemon tree PROBLEM` answers with the sum of the values in a Gomory-Hu tree.

// LEMON's SmartDigraph copies records before it fills them in, which GCC notices once that code is inlined here.
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#include <lemon/dimacs.h>
#include <lemon/gomory_hu.h>
#include <lemon/preflow.h>
#include <lemon/smart_graph.h>
#include <lemon/static_graph.h>

#include <algorithm>
#include <fstream>
#include <limits>

#include "protocol.hpp"

namespace {

using Graph = lemon::StaticDigraph;
using Ends = std::pair<int, int>;
using Arcs = std::vector<std::pair<Ends, std::int64_t>>;

// Every direction that can carry flow, sorted by its ends as a static graph needs.
Arcs sorted_arcs(const Problem& problem) {
  Arcs arcs;
  const auto add = [&](std::int64_t from, std::int64_t to, std::int64_t capacity) {
    if (capacity > 0) {
      arcs.emplace_back(Ends(from, to), capacity);
    }
  };
  for (const Edge& edge : problem.edges) {
    add(edge.from, edge.to, edge.forward);
    add(edge.to, edge.from, edge.backward);
  }
  for (const Port& port : problem.ports) {
    add(kSource, port.node, port.inward);
    add(port.node, kSink, port.outward);
  }
  std::sort(arcs.begin(), arcs.end());
  return arcs;
}

// What the queries index, where they are not sets of ports.
struct Cases {
  std::vector<Edge> losses;
  std::vector<Edge> pairs;
};

// No excess is greater than all that leaves the source, which for pairs may be any node.
bool fits_32_bits(const Arcs& arcs, const Cases& cases) {
  std::int64_t largest = 0;
  std::int64_t supply = 0;
  int tail = kSource;
  for (const auto& [ends, capacity] : arcs) {
    const bool adds_up = ends.first == tail && (tail == kSource || !cases.pairs.empty());
    supply = capacity + (adds_up ? supply : 0);
    largest = std::max(largest, supply);
    tail = ends.first;
  }
  return largest < std::numeric_limits<std::int32_t>::max();
}

template <typename Value>
void solve_flows(const Problem& problem, Arcs arcs, const Cases& cases) {
  Graph graph;
  {
    std::vector<Ends> ends(arcs.size());
    std::transform(arcs.begin(), arcs.end(), ends.begin(), [](const auto& arc) { return arc.first; });
    graph.build(problem.nodes, ends.begin(), ends.end());
  }
  Graph::ArcMap<Value> capacity(graph);
  for (int arc = 0; arc < graph.arcNum(); ++arc) {
    capacity[Graph::arc(arc)] = static_cast<Value>(arcs[arc].second);
  }
  arcs = Arcs();

  lemon::Preflow<Graph, Graph::ArcMap<Value>> preflow(graph, capacity, Graph::node(kSource), Graph::node(kSink));
  std::vector<Value> intact;
  Value intact_value = 0;
  if (!cases.losses.empty()) {
    preflow.run();
    intact_value = preflow.flowValue();
    for (int index = 0; index < graph.arcNum(); ++index) {
      const auto arc = Graph::arc(index);
      const auto back = lemon::findArc(graph, graph.target(arc), graph.source(arc));
      intact.push_back(preflow.flow(arc) - (back == lemon::INVALID ? 0 : preflow.flow(back)));
    }
  }

  std::vector<std::pair<Graph::Arc, Value>> taken;
  const auto take = [&](std::int64_t from, std::int64_t to, std::int64_t amount) {
    const auto arc = lemon::findArc(graph, Graph::node(static_cast<int>(from)), Graph::node(static_cast<int>(to)));
    if (arc != lemon::INVALID) {
      capacity[arc] -= taken.emplace_back(arc, amount).second;
    }
  };
  const auto prepare = [&](std::int64_t query) {
    for (; !taken.empty(); taken.pop_back()) {
      capacity[taken.back().first] += taken.back().second;
    }
    if (!cases.pairs.empty()) {
      const Edge& pair = cases.pairs.at(query);
      preflow.source(Graph::node(static_cast<int>(pair.from))).target(Graph::node(static_cast<int>(pair.to)));
    }
    if (!cases.losses.empty()) {
      const Edge& lost = cases.losses.at(query);
      take(lost.from, lost.to, lost.forward);
      take(lost.to, lost.from, lost.backward);
    }
    for (const Port& port : problem.ports) {
      query % 2 == 1 ? take(port.node, kSink, port.outward) : take(kSource, port.node, port.inward);
      query /= 2;
    }
  };
  serve(prepare, [&] {
    // A loss that the flow still fits needs no solve.
    const auto fits = [&](const auto& loss) { return intact[Graph::index(loss.first)] <= capacity[loss.first]; };
    if (!intact.empty() && std::all_of(taken.begin(), taken.end(), fits)) {
      return intact_value;
    }
    preflow.runMinCut();
    return preflow.flowValue();
  });
}

void build_cut_tree(const Problem& problem) {
  using Undirected = lemon::SmartGraph;
  Undirected graph;
  for (int node = 0; node < problem.nodes; ++node) {
    graph.addNode();
  }
  Undirected::EdgeMap<std::int64_t> capacity(graph);
  for (const Edge& edge : problem.edges) {
    const auto from = Undirected::nodeFromId(static_cast<int>(edge.from));
    capacity[graph.addEdge(from, Undirected::nodeFromId(static_cast<int>(edge.to)))] = edge.forward;
  }
  serve([](std::int64_t /*query*/) {},
        [&] {
          lemon::GomoryHu<Undirected, Undirected::EdgeMap<std::int64_t>> tree(graph, capacity);
          tree.run();
          std::int64_t sum = 0;
          for (Undirected::NodeIt node(graph); node != lemon::INVALID; ++node) {
            sum += tree.predNode(node) == lemon::INVALID ? 0 : tree.predValue(node);
          }
          return sum;
        });
}

void read_dimacs(const std::string& path) {
  serve([](std::int64_t /*query*/) {},
        [&] {
          lemon::SmartDigraph graph;
          lemon::SmartDigraph::ArcMap<int> capacity(graph);
          lemon::SmartDigraph::Node source;
          lemon::SmartDigraph::Node sink;
          std::ifstream file(path);
          lemon::readDimacsMax(file, graph, capacity, source, sink);
          return graph.arcNum();
        });
}

}  // namespace

int main(int argc, char** argv) {
  return run(argc, argv, [](const std::vector<std::string>& arguments) {
    if (arguments.at(0) == "read") {
      return read_dimacs(arguments.at(1));
    }
    Problem problem = read_problem(arguments.at(1));
    if (arguments[0] == "tree") {
      return build_cut_tree(problem);
    }
    Cases cases;
    if (arguments[0] != "subsets") {
      (arguments[0] == "outages" ? cases.losses : cases.pairs) = read_problem(arguments.at(2)).edges;
    }
    Arcs arcs = sorted_arcs(problem);
    problem.edges = std::vector<Edge>();
    const auto solve = fits_32_bits(arcs, cases) ? solve_flows<std::int32_t> : solve_flows<std::int64_t>;
    solve(problem, std::move(arcs), cases);
  });
}
