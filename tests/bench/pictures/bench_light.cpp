// What daylight costs on one thread: to work out, to keep, and in each pass at 1280x720 with JPEG.
// usage: bench_light [MODEL [WALK.json]]
#include <fmt/core.h>

#include <ctime>

#include "core/image/jpeg_sink.hpp"
#include "core/import/import.hpp"
#include "core/render/frame.hpp"
#include "core/shading/daylight/frame_daylight.hpp"
#include "tests/bench/frames/scenes.hpp"

namespace scancast {
namespace {

double cpuSeconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

void timeSolving(const std::shared_ptr<const Scene>& scene) {
  const double start = cpuSeconds();
  const std::shared_ptr<const Daylight> daylight = obtainDaylight(scene, View());
  while (daylight->phase() < Daylight::Phase::Coarse) daylight->advance();
  if (!daylight->usable()) throw std::runtime_error("the model gets no daylight");
  const double coarse = cpuSeconds();
  for (const uint32_t run : daylight->runsByDistance({})) daylight->require(run);
  fmt::print("{} probes, {:.2f} units apart: coarse after {:.1f} s, all after {:.1f} s, {:.1f} MiB\n\n",
             daylight->layout().fine.probeCount(), daylight->layout().cell, coarse - start, cpuSeconds() - start,
             static_cast<double>(daylight->bytes()) / (1 << 20));
  daylight->shown = true;
}

/// The requests take turns, so that noise hits them alike. Each counts by its quickest round.
void timePasses(const std::shared_ptr<const Scene>& scene, const bench::Walk& walk) {
  constexpr size_t kViews = 6, kRounds = 8, kSlowRounds = 2;
  struct Row {
    const char* name;
    FrameRequest request;
    double least = 1e9;
  };
  std::vector<Row> rows{{"quick, shadows=false", {.view = {.shadows = false}, .pass = Pass::Quick}},
                        {"quick", {.pass = Pass::Quick}},
                        {"smooth", {.pass = Pass::Smooth}},
                        {"final", {.pass = Pass::Final}}};
  Renderer renderer;
  JpegSink jpeg;
  for (size_t round = 0; round < kRounds; ++round) {
    for (auto& [name, request, least] : rows) {
      if (request.pass != Pass::Quick && round >= kSlowRounds) continue;
      request.scene = scene;
      request.streamed = true;
      const double start = cpuSeconds();
      for (size_t index = 0; index < kViews; ++index) {
        request.view.pose = walk[index * walk.size() / kViews];
        jpeg.begin(request.view.width, request.view.height, 80, [](std::span<const uint8_t>) {});
        renderer.render(makeFrame(request), {0, 0, request.view.width, request.view.height}, jpeg);
      }
      least = std::min(least, 1000 * (cpuSeconds() - start) / kViews);
    }
  }
  fmt::print("| pass | CPU | times the first |\n| --- | --- | --- |\n");
  for (const Row& row : rows)
    fmt::print("| {} | {:.1f} ms | {:.2f} |\n", row.name, row.least, row.least / rows[0].least);
}

}  // namespace
}  // namespace scancast

int main(int count, char** arguments) try {
  using namespace scancast;
  const Model model = prepareModel(count > 1 ? importModel(arguments[1]) : makeMuseum());
  timeSolving(model.scene);
  timePasses(model.scene, count > 2 ? bench::readWalk(arguments[2]) : bench::lookAround(model.start));
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
