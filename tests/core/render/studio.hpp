// Scenes whose pictures are known by analysis.
#pragma once

#include <gtest/gtest.h>

#include "core/render/frame.hpp"
#include "tests/support/models.hpp"
#include "tests/support/pictures.hpp"

namespace scancast::pictures {

#define EXPECT_COLOUR(actual, expected, tolerance) \
  EXPECT_LE(difference(actual, expected), tolerance) << describe(actual) << " is not " << describe(expected)

inline std::string describe(const Rgb& rgb) {
  return std::to_string(rgb.x) + " " + std::to_string(rgb.y) + " " + std::to_string(rgb.z);
}

inline Material paint(const vec3& colour, float alpha = 1) {
  Material material;
  material.baseColor = vec4(colour, alpha);
  if (alpha < 1) material.alphaMode = AlphaMode::Blend;
  return material;
}

inline std::shared_ptr<const Texture> textureOf(std::vector<uint8_t> file) {
  const auto storage = std::make_shared<const std::vector<uint8_t>>(std::move(file));
  return std::make_shared<const Texture>(Texture{"texture", *storage, storage});
}

inline Material textured(const Canvas& picture) {
  Material material = paint(vec3(1));
  material.baseColorMap.texture = textureOf(picture.png());
  return material;
}

/// A rectangle that faces +z, with the texture upright on it.
inline MeshData panel(double left, double bottom, double right, double top, double z = 0) {
  MeshData mesh = models::polygon({{{left, bottom, z}, {right, bottom, z}, {right, top, z}, {left, top, z}}});
  mesh.uvs[0] = {{0, 1}, {1, 1}, {1, 0}, {0, 0}};
  return mesh;
}

/// A model and a view of it. At first the view is unlit, with one sample and on black, and looks down -z so that
/// pixel (x, y) covers the unit square at (x, 63 - y).
struct Studio {
  ModelData model;
  FrameRequest request{.view = {.pose = {{32, 32, 100}, {32, 32, 0}, {0, 1, 0}, 60, 64},
                                .width = 64,
                                .height = 64,
                                .style = Style::Unlit,
                                .samples = 1,
                                .shadows = false,
                                .background = 0}};
  View& view = request.view;
  Renderer renderer;

  void add(MeshData mesh, const Material& material = paint(vec3(1)), const dmat4& transform = dmat4(1)) {
    models::addObject(model, std::move(mesh), material, transform);
    request.scene = nullptr;
  }
  std::shared_ptr<const Frame> frame() {
    model.start = Pose();
    if (!request.scene) request.scene = prepareModel(model).scene;
    return makeFrame(request);
  }
  Canvas draw() {
    Canvas canvas;
    EXPECT_TRUE(renderer.render(frame(), {0, 0, view.width, view.height}, canvas));
    return canvas;
  }
  Counters counters() {
    Counters counted;
    renderer.takeCounters(counted);
    return counted;
  }
};

/// For a view of at least 64 x 64 pixels.
inline void expectPartsEqualTheWhole(Studio& studio) {
  const Canvas whole = studio.draw();
  const auto frame = studio.frame();
  const int width = whole.width, height = whole.height, lastLeft = (width - 1) / 16 * 16,
            lastTop = (height - 1) / 16 * 16;
  for (const Rect& rect : {Rect{16, 32, 53, 54},
                           {0, lastTop, width, height},
                           {0, 0, width, 16},
                           {0, 16, width, 64},
                           {32, 16, 48, 32},
                           {lastLeft, 48, width, 49}}) {
    Canvas part;
    ASSERT_TRUE(studio.renderer.render(frame, rect, part));
    ASSERT_EQ(std::pair(part.width, part.height), std::pair(rect.width(), rect.height()));
    EXPECT_EQ(largestDifference(part, whole, rect.left, rect.top), 0) << rect.left << "," << rect.top;
  }
}

}  // namespace scancast::pictures
