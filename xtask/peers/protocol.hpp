// What the C++ peers share: the problem file and the dialogue that xtask/src/peers/mod.rs describes.
#pragma once

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <iostream>
#include <memory>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

using Numbers = std::vector<std::int64_t>;

constexpr int kSource = 0;
constexpr int kSink = 1;

struct Edge {
  std::int64_t from, to, forward, backward;
};

struct Port {
  std::int64_t node, inward, outward;
};

struct Problem {
  int nodes = 0;
  std::vector<Edge> edges;
  std::vector<Port> ports;
};

template <typename Record>
std::vector<Record> read_records(std::FILE* file, std::int64_t count) {
  std::vector<Record> records(count);
  if (file == nullptr || std::fread(records.data(), sizeof(Record), count, file) != records.size()) {
    throw std::runtime_error("cannot read the problem file");
  }
  return records;
}

inline Problem read_problem(const std::string& path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  const Numbers counts = read_records<std::int64_t>(file.get(), 3);
  return {static_cast<int>(counts[0]), read_records<Edge>(file.get(), counts[1]),
          read_records<Port>(file.get(), counts[2])};
}

// Answers requests until the input ends. Only `solve` is on the clock.
template <typename Prepare, typename Solve>
void serve(Prepare prepare, Solve solve) {
  std::cout << "ready" << std::endl;
  for (std::string line; std::getline(std::cin, line);) {
    std::istringstream queries(line);
    std::ostringstream values;
    std::chrono::duration<double> total{};
    int count = 0;
    for (std::int64_t query = 0; queries >> query; ++count) {
      prepare(query);
      const auto start = std::chrono::steady_clock::now();
      const std::int64_t value = solve();
      total += std::chrono::steady_clock::now() - start;
      values << ' ' << value;
    }
    std::cout << total.count() / count << values.str() << std::endl;
  }
}

// Runs `body` on the arguments after the program's name, and turns an exception into a message.
template <typename Body>
int run(int argc, char** argv, Body body) {
  try {
    body(std::vector<std::string>(argv + 1, argv + argc));
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
