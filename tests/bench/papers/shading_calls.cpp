#include <fmt/core.h>

#include "core/import/import.hpp"
#include "core/render/frame.hpp"
#include "tests/bench/papers/experiments.hpp"
#include "tests/support/models.hpp"

namespace scancast {
namespace {

class Discard final : public RowSink {
  void write(const Rows&) override {}
};

void printShadingCalls(const char* name, const std::shared_ptr<const Scene>& scene, const Pose& pose, int samples,
                       const char* paper) {
  const View view{.pose = pose,
                  .width = 640,
                  .height = 480,
                  .samples = samples,
                  .antialiasing = Antialiasing::Supersample,
                  .shadows = false};
  Renderer renderer;
  Discard sink;
  renderer.render(makeFrame({scene, view}), {0, 0, view.width, view.height}, sink);
  Counters counters;
  renderer.takeCounters(counters);
  const uint64_t shading = counters.at("shading_calls"), geometry = counters.at("geometry_samples");
  fmt::print("| {0} | {1}x{1} | {2} | {3} | **{4:.2f}** | {5} |\n", name, samples, shading, geometry,
             1.0 * shading / geometry, paper);
}

}  // namespace

void countShadingCalls() {
  fmt::print(
      "| scene | samples | shading calls | geometry samples | ratio | paper |\n| --- | --- | --: | --: | --: | --- "
      "|\n");
  const Model museum = prepareModel(makeMuseum());
  printShadingCalls("museum", museum.scene, museum.start, 1, "1 in all scenes");
  printShadingCalls("museum", museum.scene, museum.start, 3, "Room 0.26, Lamp 0.27");
  printShadingCalls("museum", museum.scene, museum.start, 4, "");
  Material glossy;
  glossy.roughness = 0.2F;
  const std::shared_ptr<const Scene> ring = models::sceneOf({models::rippledRing(200)}, glossy);
  printShadingCalls("glossy rippled ring", ring, {.eye = {0, 2.5, 3}}, 3, "Rockets 0.49");
  printShadingCalls("glossy rippled ring", ring, {.eye = {0, 2.5, 3}}, 4, "Spirals 0.99");
}

}  // namespace scancast
