// LEMON's minimum-cost flows as peers: `lemon-cost simplex|scaling PROBLEM`.
//
// An edge of the problem is (from, to, capacity, cost), and a port is (node, supply, row). A query is a row of supplies.

// LEMON's maps copy records before they fill them in, which GCC notices once that code is inlined here.
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <cstdlib>

#include "protocol.hpp"

namespace {

using Graph = lemon::SmartDigraph;

// The simplex method's artificial arcs cost the dearest arc times the nodes, and prices may be twice that.
bool fits_32_bits(const Problem& problem) {
  constexpr std::int64_t kLimit = std::int64_t{1} << 29;
  std::int64_t supply = 0;
  for (const Port& port : problem.ports) {
    supply += port.outward == 0 ? std::abs(port.inward) : 0;
  }
  const auto fits = [&](const Edge& edge) {
    return edge.forward < kLimit && std::abs(edge.backward) < kLimit / problem.nodes;
  };
  return supply < kLimit && std::all_of(problem.edges.begin(), problem.edges.end(), fits);
}

template <typename Method, typename Value>
void solve_costs(const Problem& problem) {
  Graph graph;
  Graph::ArcMap<Value> capacity(graph);
  Graph::ArcMap<Value> cost(graph);
  Graph::NodeMap<Value> supply(graph);
  const auto node = [](std::int64_t index) { return Graph::nodeFromId(static_cast<int>(index)); };
  for (int index = 0; index < problem.nodes; ++index) {
    graph.addNode();
  }
  for (const Edge& edge : problem.edges) {
    const auto arc = graph.addArc(node(edge.from), node(edge.to));
    capacity[arc] = static_cast<Value>(edge.forward);
    cost[arc] = static_cast<Value>(edge.backward);
  }
  const auto prepare = [&](std::int64_t row) {
    for (int index = 0; index < problem.nodes; ++index) {
      supply[node(index)] = 0;
    }
    for (const Port& port : problem.ports) {
      supply[node(port.node)] += port.outward == row ? static_cast<Value>(port.inward) : 0;
    }
  };
  serve(prepare, [&] {
    Method method(graph);
    if (method.upperMap(capacity).costMap(cost).supplyMap(supply).run() != Method::OPTIMAL) {
      throw std::runtime_error("LEMON finds no cheapest flow");
    }
    return method.template totalCost<std::int64_t>();
  });
}

template <typename Value>
void solve_by(const std::string& method, const Problem& problem) {
  const auto solve = method == "simplex" ? solve_costs<lemon::NetworkSimplex<Graph, Value>, Value>
                                         : solve_costs<lemon::CostScaling<Graph, Value>, Value>;
  solve(problem);
}

}  // namespace

int main(int argc, char** argv) {
  return run(argc, argv, [](const std::vector<std::string>& arguments) {
    const Problem problem = read_problem(arguments.at(1));
    (fits_32_bits(problem) ? solve_by<std::int32_t> : solve_by<std::int64_t>)(arguments.at(0), problem);
  });
}
