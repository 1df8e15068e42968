#include <fmt/core.h>

#include <cstdio>
#include <exception>
#include <string_view>

#include "tests/bench/papers/experiments.hpp"

namespace {

int run(const std::vector<std::string>& arguments) {
  const std::string_view experiment = arguments.empty() ? std::string_view() : arguments.front();
  if (experiment == "polygons") {
    std::vector<int> vertexCounts;
    std::string plotPath;
    for (auto word = arguments.begin() + 1; word != arguments.end(); ++word) {
      if (word->ends_with(".svg")) {
        plotPath = *word;
      } else {
        vertexCounts.push_back(std::stoi(*word));
      }
    }
    if (vertexCounts.empty()) vertexCounts = {100, 200, 300, 400, 500, 600, 700, 800, 900, 1000};
    scancast::timeLargePolygons(vertexCounts, plotPath);
  } else if (experiment == "comparisons") {
    scancast::countDepthComparisons();
  } else if (experiment == "shading") {
    scancast::countShadingCalls();
  } else {
    fmt::print(stderr, "usage: bench_papers polygons [VERTICES...] [PLOT.svg] | comparisons | shading\n");
    return 2;
  }
  return 0;
}

}  // namespace

int main(int count, char** words) {
  try {
    return run({words + 1, words + count});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench_papers: %s\n", error.what());
    return 1;
  }
}
