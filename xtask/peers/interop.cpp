// Prints the maximum flow that LEMON finds in each DIMACS file, on its default 32-bit integers.

#include <lemon/dimacs.h>
#include <lemon/preflow.h>
#include <lemon/smart_graph.h>

#include <exception>
#include <fstream>
#include <iostream>

int main(int count, char** paths) try {
  for (int index = 1; index < count; ++index) {
    std::ifstream file(paths[index]);
    lemon::SmartDigraph graph;
    lemon::SmartDigraph::ArcMap<int> capacity(graph);
    lemon::SmartDigraph::Node source = lemon::INVALID;
    lemon::SmartDigraph::Node sink = lemon::INVALID;
    lemon::readDimacsMax(file, graph, capacity, source, sink);
    lemon::Preflow<lemon::SmartDigraph> solver(graph, capacity, source, sink);
    solver.runMinCut();
    std::cout << solver.flowValue() << '\n';
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
