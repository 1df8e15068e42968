#include "core/error.hpp"
#include "core/scene/derived_memory.hpp"
#include "core/shading/shadows/light_buffer.hpp"
#include "tests/core/render/studio.hpp"

namespace scancast::pictures {
namespace {

/// A floor at z = 0, seen from above.
struct Floor : Studio {
  explicit Floor(const Material& material = paint(vec3(0.3F))) {
    model.up = {0, 0, 1};
    add(panel(0, 0, 64, 64), material);
    view.style = Style::Shaded;
    view.sun = dvec3(1, 0, 1);
    request.pass = Pass::Quick;
  }
};

float greenLight(const Canvas& picture, int x, int y) {
  return toLinear(picture.at(x, y).y / 255.0F);
}

TEST(Shadows, FallWhereGeometrySays) {
  for (const ShadowMethod method : {ShadowMethod::Polygons, ShadowMethod::LightBuffer}) {
    // A frame with a hole hangs 20 high, so its shadow lies 20 to its left.
    Floor floor;
    floor.add(models::polygon({panel(36, 10, 56, 50, 20).positions, panel(42, 20, 50, 40, 20).positions}));
    floor.add(panel(25, 52, 60, 62, 20), paint(vec3(1), 0.2F));
    const Canvas sunny = floor.draw();
    floor.view.shadows = true;
    floor.view.shadowMethod = method;
    const Canvas picture = floor.draw();
    const int doubt = method == ShadowMethod::LightBuffer;
    const auto inShadow = [](int x, int y) {
      return x >= 16 && x < 36 && y >= 14 && y < 54 && !(x >= 22 && x < 30 && y >= 24 && y < 44);
    };
    for (int y = 0; y < 64; ++y) {
      for (int x = 0; x < 35; ++x) {
        if (inShadow(x - doubt, y) != inShadow(x + doubt, y)) continue;
        ASSERT_EQ(sunny.at(x, y).y - picture.at(x, y).y > 1, inShadow(x, y)) << x << "," << y;
      }
    }
  }
}

TEST(Shadows, PolygonEdgesAreSmoothed) {
  Floor floor;
  floor.add(panel(40.75, 0, 60, 64, 20));
  floor.view.shadows = true;
  floor.view.samples = 4;
  const Canvas picture = floor.draw();
  EXPECT_NEAR(greenLight(picture, 20, 30), 0.75 * greenLight(picture, 19, 30) + 0.25 * greenLight(picture, 21, 30),
              0.005);
  EXPECT_LT(greenLight(picture, 21, 30), 0.7 * greenLight(picture, 19, 30));
}

TEST(Shadows, NoFaceShadowsItself) {
  Floor floor;
  floor.view.pose = {{20, -10, 12}, {32, 32, 0}, {0, 0, 1}, 60, 0};
  floor.view.shadows = true;
  for (const auto& [height, pass] :
       {std::pair{0.05, Pass::Quick}, {0.9, Pass::Quick}, {40, Pass::Quick}, {0.3, Pass::Final}}) {
    floor.view.sun = dvec3(1, 0.4, height);
    floor.request.pass = pass;
    floor.view.shadowMethod = ShadowMethod::Polygons;
    const Canvas sunny = floor.draw();
    floor.view.shadowMethod = ShadowMethod::LightBuffer;
    EXPECT_LE(largestDifference(floor.draw(), sunny), 1) << height;
  }
}

TEST(Shadows, WhatIsCutAwayCastsNone) {
  for (const ShadowMethod method : {ShadowMethod::Polygons, ShadowMethod::LightBuffer}) {
    Floor floor;
    floor.add(panel(0, 0, 64, 64, 20));
    floor.view.section = dvec4(0, 0, 1, -10);
    const Canvas sunny = floor.draw();
    floor.view.shadows = true;
    floor.view.shadowMethod = method;
    EXPECT_LE(largestDifference(floor.draw(), sunny), 1);
  }
}

TEST(Shadows, LightBuffersAreSharedAndBounded) {
  Floor floor;
  floor.frame();
  const auto& scene = floor.request.scene;
  const LightBufferKey first{dvec3(0, 0, 1), std::nullopt, false};
  constexpr size_t kBudget = 30 << 20;
  setDerivedMemory(kBudget);
  EXPECT_EQ(obtainLightBuffer(scene, first), obtainLightBuffer(scene, first));
  for (int index = 1; index < 6; ++index) obtainLightBuffer(scene, {glm::normalize(dvec3(index, 0, 9))});
  EXPECT_LE(lightBufferMemory(*scene), kBudget);
  EXPECT_EQ(findLightBuffer(*scene, first), nullptr);
  setDerivedMemory(kDefaultDerivedMemory);
}

TEST(Shadows, AFrameHoldsOnToItsLightBuffer) {
  Floor floor;
  floor.view.shadows = true;
  floor.view.shadowMethod = ShadowMethod::LightBuffer;
  floor.request.postpones = true;
  const auto frame = floor.frame();
  setDerivedMemory(1);
  Canvas canvas;
  try {
    floor.renderer.render(frame, {0, 0, 64, 16}, canvas);
    ADD_FAILURE() << "nothing was postponed";
  } catch (const Postponed& postponed) {
    postponed.prepare();
  }
  obtainLightBuffer(floor.request.scene, {dvec3(0, 0, 1)});
  EXPECT_NE(findLightBuffer(*floor.request.scene, {glm::normalize(*floor.view.sun)}), nullptr);
  setDerivedMemory(kDefaultDerivedMemory);
}

TEST(Shadows, HiddenObjectsCastNone) {
  for (const ShadowMethod method : {ShadowMethod::Polygons, ShadowMethod::LightBuffer}) {
    Floor floor;
    floor.add(panel(36, 10, 56, 50, 20));
    floor.view.shadows = true;
    floor.view.shadowMethod = method;
    const Canvas shaded = floor.draw();
    ObjectMask hidden(2);
    hidden.set(1);
    floor.request.hidden = std::make_shared<ObjectMask>(hidden);
    EXPECT_GT(floor.draw().at(25, 30).y, shaded.at(25, 30).y + 10);
  }
}

TEST(Shadows, AreSharpNearAViewerInACity) {
  // A slab's shadow ends at x = 0, and the picture is 2.3 m across. A texel of the whole would be 5 m wide.
  Studio studio;
  studio.model.up = {0, 0, 1};
  studio.add(panel(-4000, -4000, 4000, 4000), paint(vec3(0.3F)));
  studio.add(panel(10, -50, 60, 50, 10));
  studio.view = {.pose = {{0, 0, 2}, {0, 0, 0}},
                 .width = 64,
                 .height = 64,
                 .samples = 1,
                 .shadows = true,
                 .shadowMethod = ShadowMethod::LightBuffer,
                 .sun = dvec3(1, 0, 1)};
  studio.request.pass = Pass::Quick;
  const Canvas picture = studio.draw();
  EXPECT_GT(picture.at(26, 32).y, picture.at(42, 32).y + 15);
  EXPECT_NEAR(picture.at(26, 32).y, picture.at(10, 32).y, 2);
  EXPECT_NEAR(picture.at(42, 32).y, picture.at(54, 32).y, 2);
}

TEST(Light, BrightColoursKeepTheirHue) {
  Floor floor(paint({0.8F, 0.4F, 0.1F}));
  const Rgb usual = floor.draw().at(9, 9);
  floor.view.exposure = 1.5;
  const Rgb bright = floor.draw().at(9, 9);
  const auto hue = [](const Rgb& colour) {
    const auto light = [&](int channel) { return toLinear(colour[channel] / 255.0F); };
    return (light(1) - light(2)) / (light(0) - light(2));
  };
  EXPECT_GT(bright.x, usual.x + 5);
  EXPECT_NEAR(hue(bright), hue(usual), 0.02);
}

TEST(Shadows, PolygonsRefuseManyFaces) {
  Floor floor;
  floor.add(models::rippledRing(72));
  floor.view.shadows = true;
  floor.view.shadowMethod = ShadowMethod::Polygons;
  EXPECT_THROW(floor.draw(), Error);
}

TEST(Light, TheSunFollowsTheCosineLaw) {
  Floor floor(paint(vec3(0.25F)));
  const auto lightFrom = [&](const dvec3& sun) {
    floor.view.sun = sun;
    return greenLight(floor.draw(), 30, 30);
  };
  const float night = lightFrom({0, 0, -1}), noon = lightFrom({0, 0, 1});
  EXPECT_GT(night, 0.12);
  EXPECT_GT(noon, 1.5 * night);
  EXPECT_NEAR(lightFrom({std::sqrt(3), 0, 1}), (night + noon) / 2, 0.005);
}

TEST(Light, AHighlightLiesInTheMirrorDirection) {
  Material metal = paint(vec3(0.015F));
  metal.metalness = 1;
  metal.roughness = 0.3F;
  Floor floor(metal);
  floor.view.pose = {{32, 32, 32}, {32, 32, 0}, {0, 1, 0}, 90, 0};
  floor.view.sun = dvec3(16.5, 8.5, 32);
  const Canvas picture = floor.draw();
  for (const auto& [x, y] : {std::pair{44, 23}, {52, 23}, {48, 19}, {48, 27}, {16, 40}}) {
    EXPECT_GT(picture.at(48, 23).y, picture.at(x, y).y + 5) << x << "," << y;
  }
}

TEST(Light, EmissionAddsAndUnlitMaterialsIgnoreIt) {
  Material glowing = paint(vec3(0)), flat = paint({0.9F, 0.5F, 0.1F});
  glowing.emission = {0.1F, 0.2F, 0.4F};
  flat.unlit = true;
  EXPECT_COLOUR(Floor(glowing).draw().at(9, 9), encoded(glowing.emission), 1);
  EXPECT_COLOUR(Floor(flat).draw().at(9, 9), encoded(flat.baseColor), 1);
}

TEST(Light, ANormalMapActsLikeTheNormalThatItHolds) {
  const vec3 normal = glm::normalize(vec3(0.5F, -0.3F, 0.8F));
  Material bumpy = paint(vec3(0.3F));
  bumpy.normalMap.texture = textureOf(Canvas(2, 2, [&](int, int) { return Rgb(normal * 127.5F + 128.0F); }).png());
  for (const double ortho : {64, 0}) {
    Floor mapped(bumpy), tilted;
    tilted.model.meshes[0].normals.assign(4, normal);
    mapped.view.pose = tilted.view.pose = {{50, -10, 60}, {32, 32, 0}, {0, 0, 1}, 60, ortho};
    mapped.view.sun = tilted.view.sun = dvec3(1, -2, 1);
    EXPECT_LE(largestDifference(mapped.draw(), tilted.draw()), 2);
  }
}

TEST(Light, ASpotLightsItsCone) {
  Floor floor;
  floor.model.lights.push_back({Light::Kind::Spot, {20, 32, 10}, {0, 0, -1}, {500, 0, 0}, 0, 0.6F, 0.785F});
  const Canvas picture = floor.draw();
  EXPECT_GT(picture.at(20, 32).x, picture.at(50, 32).x + 10);
  EXPECT_COLOUR(picture.at(31, 32), picture.at(50, 32), 1);
  EXPECT_NEAR(picture.at(20, 32).y, picture.at(50, 32).y, 1);
}

TEST(Light, OcclusionDarkensCornersOnly) {
  Studio studio;
  studio.add(models::box({0, 0, 0}, {10, 10, 10}));
  studio.view = {.pose = {{7, 5, 7}, {0, 5, 0}}, .width = 192, .height = 192, .shadows = false};
  studio.request.pass = Pass::Quick;
  const Canvas quick = studio.draw();
  studio.request.pass = Pass::Final;
  const Canvas refined = studio.draw();
  EXPECT_LT(greenLight(refined, 97, 96), 0.85 * greenLight(quick, 97, 96));
  EXPECT_COLOUR(refined.at(150, 96), quick.at(150, 96), 1);
}

TEST(Light, TheSidesOfARoomDifferAndAreBright) {
  Studio studio;
  studio.add(models::box(dvec3(-1), dvec3(1)), paint(vec3(0.5F)));
  studio.view = {.width = 16, .height = 16, .samples = 1, .shadows = false};
  std::vector<Rgb> sides;
  for (int side = 0; side < 6; ++side) {
    studio.view.pose = {dvec3(0), dvec3(0), dvec3(1), 20};
    studio.view.pose.target[side / 2] = side % 2 ? 1 : -1;
    const Rgb colour = studio.draw().at(8, 8);
    EXPECT_GT(colour.y, 150);
    for (size_t other = 0; other < sides.size(); ++other)
      EXPECT_GE(difference(colour, sides[other]), 3) << side << other;
    sides.push_back(colour);
  }
}

}  // namespace
}  // namespace scancast::pictures
