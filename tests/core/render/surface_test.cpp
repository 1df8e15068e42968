#include "tests/core/render/stage.hpp"

namespace scancast::pictures {
namespace {

Canvas ramps(int side) {
  return {side, side, [side](int x, int y) { return Rgb(x * 256 / side, y * 256 / side, 77); }};
}

TEST(Colour, EveryLevelOfSrgbComesBack) {
  Stage stage;
  stage.add(panel(0, 0, 1, 1));
  for (uint32_t level = 0; level < 256; ++level) {
    stage.view.background = level << 16 | (255 - level);
    ASSERT_EQ(stage.draw().at(40, 9), Rgb(level, 0, 255 - level));
  }
}

TEST(Colour, VerticesAreMixedAsLight) {
  Stage stage;
  MeshData mesh = panel(0, 0, 64, 64);
  mesh.colors = {{1, 0, 0, 1}, {0, 1, 0, 1}, {0, 1, 0, 1}, {1, 0, 0, 1}};
  stage.add(mesh, paint(vec3(0.5F)));
  const Canvas expected(64, 64, [](int x, int) { return encoded(vec3(63.5 - x, x + 0.5, 0) / 128.0F); });
  EXPECT_LE(largestDifference(stage.draw(), expected), 1);
}

TEST(Textures, TexelsOnPixelsAreCopied) {
  const Canvas texels(64, 64, [](int x, int y) { return Rgb(x + y % 4 * 64, x * y % 256, (x ^ y) * 4); });
  for (const bool asStored : {false, true}) {
    Stage stage;
    Material material = papered(texels);
    material.multipliesAsStored = asStored;
    stage.add(panel(0, 0, 64, 64), material);
    EXPECT_LE(largestDifference(stage.draw(), texels), 1);
  }
}

TEST(Textures, FollowThePerspectiveOfAFloorThatPassesTheEye) {
  Stage stage;
  Material material = papered(ramps(256));
  material.multipliesAsStored = true;
  stage.add(panel(0, 0, 64, 64), material);
  stage.view.pose = {{32, 20, 8}, {36, 34, 0}, {0, 0, 1}, 60, 0};
  const Canvas picture = stage.draw();
  const Camera camera(stage.view.pose, 64, 64, stage.request.scene->bounds());
  for (int y = 22; y < 64; ++y) {
    const Ray ray = camera.ray(20.5, y + 0.5);
    const dvec3 point = ray.origin - ray.direction * (ray.origin.z / ray.direction.z);
    EXPECT_COLOUR(picture.at(20, y), Rgb(4 * point.x, 256 - 4 * point.y, 77), 2) << " in row " << y;
  }
}

TEST(Textures, FromAfarAreAveraged) {
  Stage stage;
  stage.add(panel(0, 0, 61, 61), papered({256, 256, [](int x, int y) { return Rgb((x + y) % 2 * 255); }}));
  const Canvas picture = stage.draw();
  for (int x = 0; x < 60; ++x) EXPECT_COLOUR(picture.at(x, 30), encoded(vec3(0.5F)), 1);
}

TEST(Textures, WrapAndTransform) {
  // Four copies lie across the panel, so pixel 20 is texel 4 of the second.
  for (const auto& [wrap, texel] : {std::pair{Wrap::Repeat, 4}, {Wrap::Mirror, 11}, {Wrap::Clamp, 15}}) {
    Stage stage;
    Material material = papered(ramps(16));
    material.baseColorMap.uRow = {4, 0, 0};
    material.baseColorMap.wrapU = wrap;
    stage.add(panel(0, 0, 64, 64), material);
    EXPECT_NEAR(stage.draw().at(20, 30).x, 16 * texel, 1);
  }
}

TEST(Textures, SecondCoordinatesAndNearestTexels) {
  Stage stage;
  MeshData mesh = panel(0, 0, 64, 64);
  mesh.uvs[1] = {{1, 1}, {0, 1}, {0, 0}, {1, 0}};
  Material material = papered(ramps(2));
  material.baseColorMap.uvSet = 1;
  material.baseColorMap.nearest = true;
  stage.add(mesh, material);
  const Canvas expected(64, 64, [](int x, int y) { return Rgb(x < 32 ? 128 : 0, y < 32 ? 0 : 128, 77); });
  EXPECT_LE(largestDifference(stage.draw(), expected), 1);
}

TEST(Textures, AreDecodedOnceAndOnlyWhenSeen) {
  Stage stage;
  stage.add(panel(0, 0, 64, 64, 1), papered(ramps(16)));
  stage.add(panel(8, 8, 56, 56, 0), papered(ramps(16)));
  stage.draw();
  EXPECT_EQ(stage.counters()["textures_decoded"], 1);
  stage.draw();
  EXPECT_EQ(stage.counters()["textures_decoded"], 0);
}

TEST(Textures, ABrokenOneLeavesTheMaterialsColour) {
  Stage stage;
  Material material = paint(vec3(0.2F, 0.4F, 0.6F));
  material.baseColorMap.texture = textureOf({0xFF, 0xD8, 1, 2, 3});
  stage.add(panel(0, 0, 64, 64), material);
  EXPECT_COLOUR(stage.draw().at(9, 9), encoded(vec3(0.2F, 0.4F, 0.6F)), 1);
  EXPECT_EQ(stage.counters()["textures_broken"], 1);
}

TEST(Textures, PostponedJobsEndWithTheRightPictureUnderAnyBudget) {
  for (const size_t budget : {kDefaultTextureMemory, size_t{60000}}) {
    setTextureMemory(budget);
    Stage stage;
    for (int index = 0; index < 8; ++index) stage.add(panel(8 * index, 0, 8 * index + 8, 64), papered(ramps(64)));
    stage.request.postpones = true;
    const auto frame = stage.frame();
    Canvas picture;
    int postponements = 0;
    while (picture.height < 64 && postponements < 20) {
      try {
        stage.renderer.render(frame, {0, picture.height, 64, 64}, picture);
      } catch (const Postponed& postponed) {
        postponed.prepare();
        ++postponements;
      }
      EXPECT_LE(textureMemoryInUse(), budget);
    }
    EXPECT_EQ(postponements, 8);
    stage.request.postpones = false;
    EXPECT_EQ(largestDifference(stage.draw(), picture), 0);
  }
  setTextureMemory(kDefaultTextureMemory);
  EXPECT_EQ(textureMemoryInUse(), 0);
}

TEST(Transparency, CrossingPanesBlendInTheOrderOfEachPixel) {
  const MeshData red = models::polygon({{{0, 0, 9}, {64, 0, 1}, {64, 64, 1}, {0, 64, 9}}});
  const MeshData green = models::polygon({{{0, 0, 1}, {64, 0, 9}, {64, 64, 9}, {0, 64, 1}}});
  for (const bool redFirst : {false, true}) {
    Stage stage;
    if (redFirst) stage.add(red, paint({1, 0, 0}, 0.5F));
    stage.add(green, paint({0, 1, 0}, 0.25F));
    stage.add(panel(0, 0, 64, 64), paint({0, 0, 1}));
    if (!redFirst) stage.add(red, paint({1, 0, 0}, 0.5F));
    for (const Antialiasing method : {Antialiasing::Supersample, Antialiasing::ABuffer}) {
      for (const int samples : {1, 2, 3, 4}) {
        stage.view.antialiasing = method;
        stage.view.samples = samples;
        const Canvas picture = stage.draw();
        EXPECT_COLOUR(picture.at(10, 5), encoded({0.5F, 0.125F, 0.375F}), 1);
        EXPECT_COLOUR(picture.at(50, 5), encoded({0.375F, 0.25F, 0.375F}), 1);
      }
    }
  }
}

TEST(Transparency, CutOutsShowWhatIsBehindThemAndLetTheSunThrough) {
  Stage stage;
  Material fence = paint({1, 0, 0});
  fence.alphaMode = AlphaMode::Mask;
  fence.opacityMap.texture = textureOf(Canvas(16, 16, [](int x, int) { return Rgb(x < 8 ? 200 : 60); }).png());
  stage.add(panel(0, 32, 64, 64, 20), fence);
  stage.add(panel(0, 0, 64, 64), paint({0, 0.3F, 0}));
  const Canvas unlit = stage.draw();
  EXPECT_EQ(unlit.at(16, 9), Rgb(255, 0, 0));
  EXPECT_COLOUR(unlit.at(48, 9), encoded({0, 0.3F, 0}), 1);

  stage.view.style = Style::Shaded;
  stage.view.sun = dvec3(0, 1, 1);
  const Canvas sunny = stage.draw();
  stage.view.shadows = true;
  stage.request.pass = Pass::Quick;
  const Canvas shadowed = stage.draw();
  EXPECT_LT(shadowed.at(16, 40).y, sunny.at(16, 40).y - 20);
  EXPECT_COLOUR(shadowed.at(48, 40), sunny.at(48, 40), 1);
}

TEST(Antialiasing, APixelHasTheShareOfItsGridThatAFaceCovers) {
  Stage stage;
  stage.add(panel(0, 0, 20.7, 58.3));
  // Of the points at (i + 0.5) / n, this many lie before 0.7 and before 0.3.
  for (const auto& [grid, across, down] : {std::tuple{1, 1, 0}, {2, 1, 1}, {3, 2, 1}, {4, 3, 1}}) {
    for (const Antialiasing method : {Antialiasing::Supersample, Antialiasing::ABuffer}) {
      if (method == Antialiasing::ABuffer && grid != 4) continue;
      stage.view.samples = grid;
      stage.view.antialiasing = method;
      const Canvas expected(64, 64, [&, grid = grid, across = across, down = down](int x, int y) {
        const int columns = x < 20 ? grid : (x == 20) * across, rows = y > 5 ? grid : (y == 5) * down;
        return encoded(vec3(columns * rows) / static_cast<float>(grid * grid));
      });
      EXPECT_LE(largestDifference(stage.draw(), expected), 1) << grid;
    }
  }
}

TEST(Antialiasing, ShadesAgainOnlyWhereColourVaries) {
  for (const auto& [contrast, calls] : {std::pair{0, 1}, {255, 5}}) {
    Stage stage;
    stage.add(panel(0, 0, 64, 64), papered({64, 64, [high = contrast](int x, int) { return Rgb(x % 2 * high); }}));
    stage.view.samples = 4;
    stage.draw();
    Counters counters = stage.counters();
    EXPECT_EQ(counters["geometry_samples"], 16 * 64 * 64);
    EXPECT_EQ(counters["shading_calls"], calls * 64 * 64);
  }
}

TEST(Styles, HiddenLineDrawsOutlinesAndCreasesButNoDiagonals) {
  Stage stage;
  MeshData roof;
  roof.positions = {{10, 10, 0}, {30, 10, 15}, {50, 10, 0}, {10, 50, 0}, {30, 50, 15}, {50, 50, 0}};
  roof.triangles = {0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4};
  stage.add(roof);
  stage.add(models::box({15, 15, -9}, {25, 25, -5}));
  stage.view.style = Style::HiddenLine;
  stage.view.background.reset();
  const Canvas picture = stage.draw();
  for (int y = 16; y < 52; ++y) {
    for (int x = 0; x < 64; ++x) ASSERT_EQ(picture.at(x, y).y < 100, x == 10 || x == 30 || x == 50) << x << "," << y;
  }
}

TEST(Styles, EdgesMarkAStepBetweenParallelFacesOfOneObject) {
  Stage stage;
  MeshData steps = models::box({0, 0, 0}, {64, 64, 1});
  for (const dvec3& corner : panel(20, 20, 40, 40, 5).positions) steps.positions.push_back(corner);
  steps.addFace(std::vector<uint32_t>{8, 9, 10, 11});
  stage.add(steps);
  stage.view.style = Style::Edges;
  const Canvas picture = stage.draw();
  for (int x = 2; x < 62; ++x) EXPECT_EQ(picture.at(x, 30).y < 150, x == 20 || x == 40) << x;
}

TEST(Styles, APlanShowsWhereWallsAreCut) {
  Stage stage;
  stage.add(panel(0, 0, 64, 64));
  stage.add(models::box({10.5, -100, 0}, {20.5, 100, 30}));
  stage.add(models::polygon({{{30, 9.5, 0}, {60, 9.5, 0}, {60, 9.5, 30}, {30, 9.5, 30}},
                             {{40, 9.5, 5}, {50, 9.5, 5}, {50, 9.5, 20}, {40, 9.5, 20}}}));
  stage.view.section = dvec4(0, 0, 1, -12);
  const Canvas plan = stage.draw();
  for (int x = 0; x < 64; ++x) EXPECT_EQ(plan.at(x, 30).y < 100, x == 10 || x == 20) << x;
  for (const int x : {35, 45, 55}) EXPECT_EQ(plan.at(x, 54).y < 100, x != 45) << x;

  stage.view.pose.eye.z = -100;
  EXPECT_EQ(largestDifference(stage.draw(), Canvas(64, 64, [](int, int) { return Rgb(255); })), 0);
}

TEST(Styles, XRayShowsWhatIsHiddenAndTheSelectionIsTinted) {
  Stage stage;
  stage.add(panel(0, 0, 64, 64, 5));
  stage.add(panel(0, 0, 32, 64));
  stage.view.style = Style::XRay;
  const Canvas xRay = stage.draw();
  EXPECT_GT(xRay.at(16, 9).z, xRay.at(48, 9).z + 8);

  stage.view.style = Style::Unlit;
  stage.request.selected = 1;
  EXPECT_EQ(stage.draw().at(16, 9), Rgb(255));
  stage.request.selected = 0;
  EXPECT_COLOUR(stage.draw().at(16, 9), encoded({1, 0.739F, 0.5635F}), 1);
}

}  // namespace
}  // namespace scancast::pictures
