#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <span>

#include "core/error.hpp"
#include "core/import/import.hpp"
#include "core/scene/model.hpp"
#include "tests/bench/engines/experiments.hpp"

namespace scancast {
namespace {

constexpr std::pair<const char*, EngineKind> kTimedEngines[] = {{"sbuffer", EngineKind::SBuffer},
                                                                {"zbuffer", EngineKind::ZBuffer},
                                                                {"raycast", EngineKind::RayCast},
                                                                {"scan", EngineKind::Scan},
                                                                {"triangles", EngineKind::Triangles},
                                                                {"depthsort", EngineKind::DepthSort},
                                                                {"bsp", EngineKind::Bsp},
                                                                {"bsp-back", EngineKind::BspBack},
                                                                {"stack", EngineKind::Stack},
                                                                {"cross", EngineKind::Cross},
                                                                {"cp3", EngineKind::Cp3}};

/// A model from its start view, which may be levelled.
Sweep startSweep(const std::string& name, bool level) {
  const Model model = prepareModel(name == "museum" ? makeMuseum() : importModel(name));
  Pose pose = model.start;
  if (level) {
    pose.up = model.scene->environment().up;
    pose.target -= pose.up * glm::dot(pose.target - pose.eye, pose.up);
  }
  fmt::print("{}: {} faces\n", name, model.faceCount);
  return {model.scene, Camera(pose, 1280, 720, model.scene->bounds())};
}

void timeEngines(const Sweep& sweep, std::span<const std::string> wanted) {
  fmt::print("| engine | first picture, ms | later pictures, ms | depths as sbuffer's | counters |\n");
  fmt::print("| --- | ---: | ---: | ---: | --- |\n");
  for (const auto& [name, kind] : kTimedEngines) {
    if (!wanted.empty() && std::ranges::find(wanted, name) == wanted.end()) continue;
    try {
      const Timing timing = timeEngine(makeEngine(kind), sweep);
      fmt::print("| {} | {:.0f} | {:.1f} | {:.3f}% |", name, timing.first, timing.later, 100 * timing.agreement);
      for (const auto& [counter, count] : timing.counters) fmt::print(" {} {};", counter, count);
      fmt::print(" |\n");
    } catch (const Error& refusal) {
      fmt::print("| {} | | | | {} |\n", name, refusal.what());
    }
  }
}

int runExperiment(std::span<const std::string> words) {
  if (!words.empty() && words[0] == "solids") {
    timeConvexSolids(words.size() > 1 ? words[1] : "");
  } else if (words.size() > 1 && words[0] == "model") {
    timeEngines(startSweep(words[1], false), words.subspan(2));
  } else if (words.size() > 1 && words[0] == "walls") {
    timeUprightWalls(startSweep(words[1], true));
  } else {
    fmt::print(stderr, "usage: bench_engines solids [PLOT.svg] | model MODEL [ENGINE...] | walls MODEL\n");
    return 2;
  }
  return 0;
}

}  // namespace
}  // namespace scancast

int main(int count, char** words) {
  try {
    return scancast::runExperiment(std::vector<std::string>(words + 1, words + count));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench_engines: %s\n", error.what());
    return 1;
  }
}
