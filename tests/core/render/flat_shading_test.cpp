#include "core/render/frame_state.hpp"
#include "core/shading/blocks.hpp"
#include "tests/core/render/studio.hpp"

namespace scancast::pictures {
namespace {

struct Shaded {
  Canvas picture;
  uint64_t calls;
};

/// Takes every block through the steps.
Shaded shade(const Frame& frame, bool flat) {
  Look look = frame.look;
  look.allowsFlatShading = flat;
  const auto shader = std::make_unique<Shader>();
  shader->begin(look);
  shader->surroundings = frame.light.surroundings();
  const auto engine = makeEngine(EngineKind::SBuffer);
  const int width = frame.camera.width(), height = frame.camera.height();
  engine->begin(frame.sweep, {0, 0, width, height});
  Canvas picture(width, height, [](int, int) { return Rgb(0); });
  Band band;
  Colours colours;
  for (int top = 0; top < height; top += kBandRows) {
    band.reset(0, top, width);
    engine->draw(band);
    for (int left = 0; left < width; left += kBlockColumns) {
      shadeBlock(*shader, band, {left, top, kBlockColumns}, colours);
      encodeBlock(colours, &picture.pixels[top * width + left], width);
    }
  }
  return {std::move(picture), shader->takeShadingCalls()};
}

/// Small boxes, matt and glossy, seen from afar.
void scatterBoxes(Studio& studio) {
  models::Dice dice(1);
  for (int index = 0; index < 400; ++index) {
    Material material = paint(vec3(0.5 + dice.point(0.5)));
    if (index % 2) material.roughness = 0.5F;
    const dvec3 corner = dice.point(4);
    studio.add(models::box(corner, corner + 0.5 + dice.point(0.2)), material);
  }
  studio.view = {.pose = {.eye = {40, 30, 60}, .fov = 7}, .width = 96, .height = 96, .samples = 1, .shadows = false};
  studio.request.pass = Pass::Quick;
}

TEST(FlatShading, EqualsTheStepsFromFewerSamplesOnEveryTarget) {
  Studio studio;
  scatterBoxes(studio);
  const auto frame = studio.frame();
  forEachTarget([&](const char* target) {
    const Shaded flat = shade(*frame, true), plain = shade(*frame, false);
    EXPECT_LE(largestDifference(flat.picture, plain.picture), 2) << target;
    // With one lane, no block counts as busy.
    EXPECT_LE(flat.calls, std::string(target) == "SCALAR" ? plain.calls : plain.calls / 2) << target;
  });
}

TEST(FlatShading, LeavesShadowsAndLampsToTheSteps) {
  for (const bool lamp : {false, true}) {
    Studio studio;
    scatterBoxes(studio);
    if (lamp) studio.model.lights.push_back({.position = {0, 0, 0}});
    studio.view.shadows = !lamp;
    const auto frame = studio.frame();
    EXPECT_EQ(largestDifference(shade(*frame, true).picture, shade(*frame, false).picture), 0) << lamp;
  }
}

}  // namespace
}  // namespace scancast::pictures
