// Boost's Boyer-Myrvold as a peer: `boost PROBLEM` embeds the graph, and answers 1 if it is planar.
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/boyer_myrvold_planar_test.hpp>

#include "protocol.hpp"

using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, boost::no_property,
                                    boost::property<boost::edge_index_t, std::size_t>>;

int main(int argc, char** argv) {
  return run(argc, argv, [](const std::vector<std::string>& arguments) {
    const Problem problem = read_problem(arguments.at(0));
    Graph graph(problem.nodes);
    for (const Edge& edge : problem.edges) {
      boost::add_edge(edge.from, edge.to, boost::num_edges(graph), graph);
    }
    std::vector<std::vector<Graph::edge_descriptor>> rotations;
    serve([&](std::int64_t /*query*/) { rotations.assign(problem.nodes, {}); },
          [&] {
            namespace named = boost::boyer_myrvold_params;
            return boost::boyer_myrvold_planarity_test(named::graph = graph, named::embedding = rotations.data());
          });
  });
}
