#include <functional>
#include <numbers>

#include "core/scene/prepare/representatives.hpp"
#include "tests/core/render/studio.hpp"

namespace scancast::pictures {
namespace {

/// Whether the two triangles of a square are shaded as one after a change. They share no vertex, and the last is the
/// one that the first triangle lacks.
bool shadedAsOne(const std::function<void(MeshArrays&)>& change) {
  MeshArrays mesh{.x = {0, 1, 1, 0, 1, 0}, .y = {0, 0, 1, 0, 1, 1}, .z = {0, 0, 0, 0, 0, 0}};
  for (size_t vertex = 0; vertex < 6; ++vertex) {
    mesh.normals.push_back(normalToStore({0, 0, 1}));
    mesh.uvs[0].emplace_back(mesh.x[vertex], mesh.y[vertex]);
    mesh.colors.push_back(colorToStore(vec4(1)));
    mesh.objects.push_back(0);
  }
  mesh.clusters = {{.firstVertex = 0, .vertexCount = 6, .firstFace = 0, .faceCount = 2}};
  mesh.corners = {0, 3, 1, 4, 2, 5};
  change(mesh);
  findRepresentatives(mesh);
  return mesh.representatives.at(1) == 0;
}

TEST(Representatives, JoinOnlyWhatLooksAlike) {
  EXPECT_TRUE(shadedAsOne([](MeshArrays&) {}));
  EXPECT_FALSE(shadedAsOne([](MeshArrays& mesh) { mesh.z[5] = 0.01F; }));
  EXPECT_FALSE(shadedAsOne([](MeshArrays& mesh) { mesh.uvs[0][5].x = 0.01F; }));
  EXPECT_FALSE(shadedAsOne([](MeshArrays& mesh) { mesh.normals[5][0] = 3000; }));
  EXPECT_FALSE(shadedAsOne([](MeshArrays& mesh) { mesh.colors[5][0] = 240; }));
  EXPECT_FALSE(shadedAsOne([](MeshArrays& mesh) { mesh.objects = {0, 0, 0, 1, 1, 1}; }));
  EXPECT_FALSE(shadedAsOne([](MeshArrays& mesh) { std::swap(mesh.corners[3], mesh.corners[5]); }));
}

TEST(Representatives, GatherThePiecesOfAFaceButKeepSolidFacesFirst) {
  // Two squares that meet at a right angle. The file has one half of each, and then the other halves.
  const auto prepared = [](uint8_t solidFaces) {
    MeshArrays mesh{.x = {0, 1, 1, 0, 0, 1}, .y = {0, 0, 1, 1, 0, 0}, .z = {0, 0, 0, 0, 1, 1}};
    mesh.clusters = {{.firstVertex = 0, .vertexCount = 6, .firstFace = 0, .faceCount = 4, .solidFaces = solidFaces}};
    mesh.corners = {0, 0, 0, 0, 1, 4, 2, 5, 2, 5, 3, 1};
    findRepresentatives(mesh);
    return mesh;
  };
  EXPECT_EQ(prepared(0).representatives, (std::vector<uint8_t>{0, 0, 2, 2}));
  EXPECT_EQ(prepared(0).corners, (std::vector<uint8_t>{0, 0, 0, 0, 1, 2, 4, 5, 2, 3, 5, 1}));
  EXPECT_EQ(prepared(2).representatives, (std::vector<uint8_t>{0, 1, 2, 3}));
}

/// A textured barrel of quads, each cut in two.
MeshData barrel() {
  constexpr uint32_t kStaves = 12;
  MeshData mesh;
  for (uint32_t stave = 0; stave <= kStaves; ++stave) {
    const double share = 1.0 * stave / kStaves, angle = 2 * std::numbers::pi * share;
    for (const double height : {-1.0, 1.0}) {
      mesh.positions.emplace_back(std::sin(angle), height, std::cos(angle));
      mesh.normals.emplace_back(std::sin(angle), 0, std::cos(angle));
      mesh.uvs[0].emplace_back(share, height);
    }
    const uint32_t first = 2 * stave;
    if (stave < kStaves)
      mesh.triangles.insert(mesh.triangles.end(), {first, first + 2, first + 3, first, first + 3, first + 1});
  }
  return mesh;
}

TEST(Representatives, GiveThePictureOfTheFacesThemselvesFromFewer) {
  const auto wave = [](int texel) { return std::lround(127.5 + 127.5 * std::sin(texel * std::numbers::pi / 32)); };
  for (unsigned seed = 0; seed < 8; ++seed) {
    models::Dice dice(seed);
    Studio studio;
    studio.add(barrel(), textured({64, 64, [&](int x, int y) { return Rgb(wave(x), wave(y), 128); }}));
    studio.view.pose = {.eye = glm::normalize(dice.point(1)) * dice.between(2, 4), .ortho = seed % 4 ? 0.0 : 3.0};
    studio.view.width = studio.view.height = 160;
    studio.view.style = Style::Shaded;
    const Canvas joined = studio.draw();
    const uint64_t fewer = studio.counters()["faces_shaded"];
    studio.view.engine = EngineKind::ZBuffer;  // It names every face itself.
    const Canvas separate = studio.draw();
    EXPECT_LE(fewer, studio.counters()["faces_shaded"] * 2 / 3) << seed;
    int unlike = 0;
    for (int at = 0; at < 160 * 160; ++at)
      unlike += difference(joined.at(at % 160, at / 160), separate.at(at % 160, at / 160)) > 4;
    EXPECT_LE(unlike, 4) << "only a pixel on an outline may differ; seed " << seed;
  }
}

}  // namespace
}  // namespace scancast::pictures
