#include <glm/gtc/quaternion.hpp>

#include "core/render/frame_state.hpp"
#include "core/shading/blocks.hpp"
#include "tests/core/render/studio.hpp"

namespace scancast::pictures {
namespace {

Material anyMattMaterial(models::Dice& dice) {
  const vec3 colour = dice.below(3) ? vec3(0.5 + dice.point(0.5)) : vec3(1);
  if (dice.below(3) == 0) return paint(colour);
  // The waves repeat with the picture, and are too gentle for rounding in the coordinates to show.
  const int width = 40 + dice.below(200), height = 40 + dice.below(200);
  const auto wave = [](double turns) { return std::lround(127.5 + 127.5 * std::sin(2 * std::numbers::pi * turns)); };
  Material material = textured({width, height, [&](int x, int y) {
                                  return Rgb(wave(1.0 * x / width), wave(1.0 * y / height), wave(2.0 * x / width));
                                }});
  material.baseColor = vec4(colour, 1);
  material.multipliesAsStored = dice.below(2);
  TextureUse& map = material.baseColorMap;
  if (dice.below(2)) map.uRow = dice.point(3), map.vRow = dice.point(3);
  map.wrapU = static_cast<Wrap>(dice.below(3));
  map.wrapV = static_cast<Wrap>(dice.below(3));
  return material;
}

/// Large panels that cross and shade one another.
void furnish(Studio& studio, models::Dice& dice) {
  for (int index = 0; index < 7; ++index) {
    MeshData mesh = panel(-2, -2, 2, 2);
    if (dice.below(2)) {
      for (int corner = 0; corner < 4; ++corner)
        mesh.normals.emplace_back(glm::normalize(dvec3(0, 0, 1) + dice.point(0.5)));
    }
    if (dice.below(4) == 0) mesh.colors = {{255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 255, 255}, {255, 255, 255, 255}};
    const dmat3 turn = glm::mat3_cast(glm::angleAxis(dice.between(0, 3), glm::normalize(dice.point(1))));
    studio.add(mesh, anyMattMaterial(dice), translation(dice.point(2)) * dmat4(turn));
  }
  if (dice.below(4) == 0) studio.model.lights.push_back({.position = dice.point(3)});
  studio.view = {.pose = {.eye = glm::normalize(dice.point(1)) * 5.0, .ortho = dice.below(4) ? 0.0 : 6.0},
                 .width = 192,
                 .height = 160,
                 .style = dice.below(4) ? Style::Shaded : Style::Unlit,
                 .samples = 1,
                 .shadows = dice.below(2) == 0};
  studio.view.shadowMethod = ShadowMethod::LightBuffer;
  studio.request.pass = Pass::Quick;
}

struct Comparison {
  int blocks = 0, painted = 0, largestDifference = 0;
  double sum = 0;
};

/// Paints each block of a frame both ways.
void compareBlocks(const Frame& frame, Comparison& result) {
  const auto shader = std::make_unique<Shader>();
  shader->begin(frame.look);
  shader->surroundings = frame.light.surroundings();
  const auto engine = makeEngine(EngineKind::SBuffer);
  const int width = frame.camera.width();
  engine->begin(frame.sweep, {0, 0, width, frame.camera.height()});
  Band band;
  Colours colours;
  Canvas fast(16, 16, [](int, int) { return Rgb(0); }), plain = fast;
  for (int top = 0; top < frame.camera.height(); top += kBandRows) {
    band.reset(0, top, width);
    engine->draw(band);
    for (int left = 0; left < width; left += kBlockColumns, ++result.blocks) {
      const PixelBlock block{left, top, kBlockColumns};
      if (!shader->paintPatches(block, &band.columns[left], fast.pixels.data(), 16)) continue;
      shadeBlock(*shader, band, block, colours);
      encodeBlock(colours, plain.pixels.data(), 16);
      ++result.painted;
      result.largestDifference = std::max(result.largestDifference, largestDifference(fast, plain));
      for (int at = 0; at < 256; ++at) result.sum += difference(fast.at(at % 16, at / 16), plain.at(at % 16, at / 16));
    }
  }
}

TEST(Patches, EqualTheStepsOnEveryTarget) {
  for (unsigned seed = 0; seed < 24; ++seed) {
    models::Dice dice(seed);
    Studio studio;
    furnish(studio, dice);
    const bool glossy = seed % 3 == 0;
    for (Material& material : std::span(studio.model.materials).first(glossy ? 7 : 0)) {
      material.roughness = static_cast<float>(dice.between(0.1, 0.8));
      material.metalness = static_cast<float>(dice.below(2));
    }
    const auto frame = studio.frame();
    frame->light.surroundings();  // Once, and quickly.
    forEachTarget([&](const char* target) {
      SCOPED_TRACE(std::string(target) + ", seed " + std::to_string(seed));
      Comparison result;
      compareBlocks(*frame, result);
      // The portable target leaves textures to the steps.
      EXPECT_GE(result.painted, std::string(target) == "SCALAR" || glossy ? 0 : result.blocks * 3 / 4);
      EXPECT_LE(result.largestDifference, 4);
      EXPECT_LE(result.sum, 0.8 * 256 * result.painted);
    });
  }
}

TEST(Patches, PickTheSameTexelsOfNoiseHoweverItIsTurnedScaledAndWrapped) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    models::Dice dice(seed);
    const int width = 1 + dice.below(seed % 2 ? 9 : 150), height = 1 + dice.below(150);
    Material material =
        textured({width, height, [&](int, int) { return Rgb(dice.below(256), dice.below(256), dice.below(256)); }});
    material.multipliesAsStored = true;
    TextureUse& map = material.baseColorMap;
    const double reach = dice.between(0.1, 4);
    map.uRow = dice.point(reach), map.vRow = dice.point(reach);
    map.wrapU = static_cast<Wrap>(dice.below(4) % 3);
    map.wrapV = static_cast<Wrap>(dice.below(4) % 3);
    Studio studio;
    studio.request.pass = Pass::Quick;
    studio.add(panel(3, 5, 59, 62), material);
    const auto frame = studio.frame();
    forEachTarget([&](const char* target) {
      Comparison result;
      compareBlocks(*frame, result);
      EXPECT_EQ(result.painted, std::string(target) == "SCALAR" ? 0 : result.blocks);
      EXPECT_LE(result.largestDifference, 4) << target << ", seed " << seed;
    });
  }
}

TEST(Patches, FollowTheToneCurveFromTheKneeIntoTheGlare) {
  for (const double stops : {0.0, 0.5, 1.0, 2.0}) {
    Studio studio;
    studio.view.style = Style::Shaded;
    studio.view.exposure = stops;
    studio.request.pass = Pass::Quick;
    studio.add(panel(0, 0, 64, 64), textured({64, 64, [](int x, int y) { return Rgb(255 - 2 * x, 4 * y, 2 * y); }}));
    const auto frame = studio.frame();
    forEachTarget([&](const char* target) {
      Comparison result;
      compareBlocks(*frame, result);
      EXPECT_EQ(result.painted, std::string(target) == "SCALAR" ? 0 : result.blocks);
      EXPECT_LE(result.largestDifference, stops < 2 ? 4 : 6) << target << " at " << stops;
    });
  }
}

TEST(Patches, TakeGlossWithAndWithoutATexture) {
  for (Material material :
       {paint(vec3(0.5F)), textured({4, 4, [](int x, int y) { return Rgb(x * 60, y * 60, 255); }})}) {
    material.roughness = 0.4F;
    Studio studio;
    studio.view.style = Style::Shaded;
    studio.request.pass = Pass::Quick;
    studio.add(panel(0, 0, 64, 64), material);
    Comparison result;
    compareBlocks(*studio.frame(), result);
    EXPECT_EQ(result.painted, result.blocks);
    EXPECT_LE(result.largestDifference, 2);
  }
}

TEST(Patches, LeaveRichMapsToTheSteps) {
  Material bumpy = textured({4, 4, [](int, int) { return Rgb(128, 128, 255); }});
  Material glaring = bumpy;
  glaring.baseColor.x = 2;
  glaring.multipliesAsStored = true;
  bumpy.normalMap = bumpy.baseColorMap;
  for (const Material& material : {bumpy, glaring}) {
    Studio studio;
    studio.view.style = Style::Shaded;
    studio.add(panel(0, 0, 64, 64), material);
    Comparison result;
    compareBlocks(*studio.frame(), result);
    EXPECT_EQ(result.painted, 0);
  }
}

}  // namespace
}  // namespace scancast::pictures
