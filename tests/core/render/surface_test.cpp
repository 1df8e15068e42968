#include "tests/core/render/studio.hpp"

namespace scancast::pictures {
namespace {

Canvas ramps(int side) {
  return {side, side, [side](int x, int y) { return Rgb(x * 256 / side, y * 256 / side, 77); }};
}

TEST(Colour, EveryLevelOfSrgbComesBack) {
  Studio studio;
  studio.add(panel(0, 0, 1, 1));
  for (uint32_t level = 0; level < 256; ++level) {
    studio.view.background = level << 16 | (255 - level);
    ASSERT_EQ(studio.draw().at(40, 9), Rgb(level, 0, 255 - level));
  }
}

TEST(Colour, VerticesAreMixedAsLight) {
  Studio studio;
  MeshData mesh = panel(0, 0, 64, 64);
  mesh.colors = {{1, 0, 0, 1}, {0, 1, 0, 1}, {0, 1, 0, 1}, {1, 0, 0, 1}};
  studio.add(mesh, paint(vec3(0.5F)));
  const Canvas expected(64, 64, [](int x, int) { return encoded(vec3(63.5 - x, x + 0.5, 0) / 128.0F); });
  EXPECT_LE(largestDifference(studio.draw(), expected), 1);
}

TEST(Textures, TexelsOnPixelsAreCopied) {
  const Canvas texels(64, 64, [](int x, int y) { return Rgb(x + y % 4 * 64, x * y % 256, (x ^ y) * 4); });
  for (const bool asStored : {false, true}) {
    Studio studio;
    Material material = textured(texels);
    material.multipliesAsStored = asStored;
    studio.add(panel(0, 0, 64, 64), material);
    EXPECT_LE(largestDifference(studio.draw(), texels), 1);
  }
}

TEST(Textures, FollowThePerspectiveOfAFloorThatPassesTheEye) {
  Studio studio;
  Material material = textured(ramps(256));
  material.multipliesAsStored = true;
  studio.add(panel(0, 0, 64, 64), material);
  studio.view.pose = {{32, 20, 8}, {36, 34, 0}, {0, 0, 1}, 60, 0};
  const Canvas picture = studio.draw();
  const Camera camera(studio.view.pose, 64, 64, studio.request.scene->bounds());
  for (int y = 22; y < 64; ++y) {
    const Ray ray = camera.ray(20.5, y + 0.5);
    const dvec3 point = ray.origin - ray.direction * (ray.origin.z / ray.direction.z);
    EXPECT_COLOUR(picture.at(20, y), Rgb(4 * point.x, 256 - 4 * point.y, 77), 2) << " in row " << y;
  }
}

TEST(Textures, FromAfarAreAveraged) {
  Studio studio;
  studio.add(panel(0, 0, 61, 61), textured({256, 256, [](int x, int y) { return Rgb((x + y) % 2 * 255); }}));
  const Canvas picture = studio.draw();
  for (int x = 0; x < 60; ++x) EXPECT_COLOUR(picture.at(x, 30), encoded(vec3(0.5F)), 1);
}

TEST(Textures, WrapAndTransform) {
  // Four copies lie across the panel, so pixel 20 is texel 4 of the second.
  for (const auto& [wrap, texel] : {std::pair{Wrap::Repeat, 4}, {Wrap::Mirror, 11}, {Wrap::Clamp, 15}}) {
    Studio studio;
    Material material = textured(ramps(16));
    material.baseColorMap.uRow = {4, 0, 0};
    material.baseColorMap.wrapU = wrap;
    studio.add(panel(0, 0, 64, 64), material);
    EXPECT_NEAR(studio.draw().at(20, 30).x, 16 * texel, 1);
  }
}

TEST(Textures, SecondCoordinatesAndNearestTexels) {
  Studio studio;
  MeshData mesh = panel(0, 0, 64, 64);
  mesh.uvs[1] = {{1, 1}, {0, 1}, {0, 0}, {1, 0}};
  Material material = textured(ramps(2));
  material.baseColorMap.uvSet = 1;
  material.baseColorMap.nearest = true;
  studio.add(mesh, material);
  const Canvas expected(64, 64, [](int x, int y) { return Rgb(x < 32 ? 128 : 0, y < 32 ? 0 : 128, 77); });
  EXPECT_LE(largestDifference(studio.draw(), expected), 1);
}

TEST(Textures, AreDecodedOnceAndOnlyWhenSeen) {
  Studio studio;
  studio.add(panel(0, 0, 64, 64, 1), textured(ramps(16)));
  studio.add(panel(8, 8, 56, 56, 0), textured(ramps(16)));
  studio.draw();
  EXPECT_EQ(studio.counters()["textures_decoded"], 1);
  studio.draw();
  EXPECT_EQ(studio.counters()["textures_decoded"], 0);
}

TEST(Textures, ABrokenOneLeavesTheMaterialsColour) {
  Studio studio;
  Material material = paint(vec3(0.2F, 0.4F, 0.6F));
  material.baseColorMap.texture = textureOf({0xFF, 0xD8, 1, 2, 3});
  studio.add(panel(0, 0, 64, 64), material);
  EXPECT_COLOUR(studio.draw().at(9, 9), encoded(vec3(0.2F, 0.4F, 0.6F)), 1);
  EXPECT_EQ(studio.counters()["textures_broken"], 1);
}

TEST(Textures, OverBudgetGetCoarserAndAreNotDecodedAgain) {
  releaseIdleTextures({});
  Canvas sharp;
  for (const size_t budget : {kDefaultTextureMemory, size_t{60000}}) {
    setTextureMemory(budget);
    Studio studio;
    for (int index = 0; index < 8; ++index) {
      studio.add(panel(0, 0, 64, 64), textured(ramps(64)), translation({8.0 * index, 0, index}));
    }
    studio.request.postpones = true;
    const auto frame = studio.frame();
    Canvas picture;
    int postponements = 0;
    while (picture.height < 64 && postponements < 20) {
      try {
        studio.renderer.render(frame, {0, picture.height, 64, 64}, picture);
      } catch (const Postponed& postponed) {
        postponed.prepare();
        ++postponements;
      }
      EXPECT_LE(textureMemoryInUse(), budget);
    }
    EXPECT_EQ(postponements, 8);
    if (sharp.height == 0) sharp = picture;
    // Decoding would throw now.
    for (int again = 0; again < 20; ++again) EXPECT_COLOUR(studio.draw().at(12, 30), sharp.at(12, 30), 2);
  }
  setTextureMemory(kDefaultTextureMemory);
  EXPECT_EQ(textureMemoryInUse(), 0);
}

TEST(Textures, KeepOnlyTheLevelsThatViewsNeed) {
  releaseIdleTextures({});
  Studio studio;
  studio.add(panel(0, 0, 64, 64), textured(ramps(1024)));
  const Canvas afar = studio.draw();
  EXPECT_LT(textureMemoryInUse(), 400'000);
  studio.view.pose.ortho = 4;
  EXPECT_COLOUR(studio.draw().at(32, 32), Rgb(128, 128, 77), 1);
  EXPECT_GT(textureMemoryInUse(), 4'000'000);
  releaseIdleTextures({});
  EXPECT_EQ(textureMemoryInUse(), 0);
  studio.view.pose.ortho = 64;
  EXPECT_EQ(largestDifference(studio.draw(), afar), 0);
}

TEST(Transparency, CrossingPanesBlendInTheOrderOfEachPixel) {
  const MeshData red = models::polygon({{{0, 0, 9}, {64, 0, 1}, {64, 64, 1}, {0, 64, 9}}});
  const MeshData green = models::polygon({{{0, 0, 1}, {64, 0, 9}, {64, 64, 9}, {0, 64, 1}}});
  for (const bool redFirst : {false, true}) {
    Studio studio;
    if (redFirst) studio.add(red, paint({1, 0, 0}, 0.5F));
    studio.add(green, paint({0, 1, 0}, 0.25F));
    studio.add(panel(0, 0, 64, 64), paint({0, 0, 1}));
    if (!redFirst) studio.add(red, paint({1, 0, 0}, 0.5F));
    for (const Antialiasing method : {Antialiasing::Supersample, Antialiasing::ABuffer}) {
      for (const int samples : {1, 2, 3, 4}) {
        studio.view.antialiasing = method;
        studio.view.samples = samples;
        const Canvas picture = studio.draw();
        EXPECT_COLOUR(picture.at(10, 5), encoded({0.5F, 0.125F, 0.375F}), 1);
        EXPECT_COLOUR(picture.at(50, 5), encoded({0.375F, 0.25F, 0.375F}), 1);
      }
    }
  }
}

TEST(Transparency, CutOutsShowWhatIsBehindThemAndLetTheSunThrough) {
  Studio studio;
  Material fence = paint({1, 0, 0});
  fence.alphaMode = AlphaMode::Mask;
  fence.opacityMap.texture = textureOf(Canvas(16, 16, [](int x, int) { return Rgb(x < 8 ? 200 : 60); }).png());
  studio.add(panel(0, 32, 64, 64, 20), fence);
  studio.add(panel(0, 0, 64, 64), paint({0, 0.3F, 0}));
  const Canvas unlit = studio.draw();
  EXPECT_EQ(unlit.at(16, 9), Rgb(255, 0, 0));
  EXPECT_COLOUR(unlit.at(48, 9), encoded({0, 0.3F, 0}), 1);

  studio.view.style = Style::Shaded;
  studio.view.sun = dvec3(0, 1, 1);
  const Canvas sunny = studio.draw();
  studio.view.shadows = true;
  studio.request.pass = Pass::Quick;
  const Canvas shadowed = studio.draw();
  EXPECT_LT(shadowed.at(16, 40).y, sunny.at(16, 40).y - 20);
  EXPECT_COLOUR(shadowed.at(48, 40), sunny.at(48, 40), 1);
}

TEST(Antialiasing, APixelHasTheShareOfItsGridThatAFaceCovers) {
  Studio studio;
  studio.add(panel(0, 0, 20.7, 58.3));
  // Of the points at (i + 0.5) / n, this many lie before 0.7 and before 0.3.
  for (const auto& [grid, across, down] : {std::tuple{1, 1, 0}, {2, 1, 1}, {3, 2, 1}, {4, 3, 1}}) {
    for (const Antialiasing method : {Antialiasing::Supersample, Antialiasing::ABuffer}) {
      if (method == Antialiasing::ABuffer && grid != 4) continue;
      studio.view.samples = grid;
      studio.view.antialiasing = method;
      const Canvas expected(64, 64, [&, grid = grid, across = across, down = down](int x, int y) {
        const int columns = x < 20 ? grid : (x == 20) * across, rows = y > 5 ? grid : (y == 5) * down;
        return encoded(vec3(columns * rows) / static_cast<float>(grid * grid));
      });
      EXPECT_LE(largestDifference(studio.draw(), expected), 1) << grid;
    }
  }
}

TEST(Antialiasing, ShadesAgainOnlyWhereColourVaries) {
  for (const auto& [contrast, calls] : {std::pair{0, 1}, {255, 5}}) {
    Studio studio;
    studio.add(panel(0, 0, 64, 64), textured({64, 64, [high = contrast](int x, int) { return Rgb(x % 2 * high); }}));
    studio.view.samples = 4;
    studio.draw();
    Counters counters = studio.counters();
    EXPECT_EQ(counters["geometry_samples"], 16 * 64 * 64);
    EXPECT_EQ(counters["shading_calls"], calls * 64 * 64);
  }
}

TEST(Styles, HiddenLineDrawsOutlinesAndCreasesButNoDiagonals) {
  Studio studio;
  MeshData roof;
  roof.positions = {{10, 10, 0}, {30, 10, 15}, {50, 10, 0}, {10, 50, 0}, {30, 50, 15}, {50, 50, 0}};
  roof.triangles = {0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4};
  studio.add(roof);
  studio.add(models::box({15, 15, -9}, {25, 25, -5}));
  studio.view.style = Style::HiddenLine;
  studio.view.background.reset();
  const Canvas picture = studio.draw();
  for (int y = 16; y < 52; ++y) {
    for (int x = 0; x < 64; ++x) ASSERT_EQ(picture.at(x, y).y < 100, x == 10 || x == 30 || x == 50) << x << "," << y;
  }
}

TEST(Styles, EdgesMarkAStepBetweenParallelFacesOfOneObject) {
  Studio studio;
  MeshData steps = models::box({0, 0, 0}, {64, 64, 1});
  for (const dvec3& corner : panel(20, 20, 40, 40, 5).positions) steps.positions.push_back(corner);
  steps.addFace(std::vector<uint32_t>{8, 9, 10, 11});
  studio.add(steps);
  studio.view.style = Style::Edges;
  const Canvas picture = studio.draw();
  for (int x = 2; x < 62; ++x) EXPECT_EQ(picture.at(x, 30).y < 150, x == 20 || x == 40) << x;
}

TEST(Styles, APlanShowsWhereWallsAreCut) {
  Studio studio;
  studio.add(panel(0, 0, 64, 64));
  studio.add(models::box({10.5, -100, 0}, {20.5, 100, 30}));
  studio.add(models::polygon({{{30, 9.5, 0}, {60, 9.5, 0}, {60, 9.5, 30}, {30, 9.5, 30}},
                              {{40, 9.5, 5}, {50, 9.5, 5}, {50, 9.5, 20}, {40, 9.5, 20}}}));
  studio.view.section = dvec4(0, 0, 1, -12);
  const Canvas plan = studio.draw();
  for (int x = 0; x < 64; ++x) EXPECT_EQ(plan.at(x, 30).y < 100, x == 10 || x == 20) << x;
  for (const int x : {35, 45, 55}) EXPECT_EQ(plan.at(x, 54).y < 100, x != 45) << x;

  studio.view.pose.eye.z = -100;
  EXPECT_EQ(largestDifference(studio.draw(), Canvas(64, 64, [](int, int) { return Rgb(255); })), 0);
}

TEST(Styles, XRayShowsWhatIsHidden) {
  Studio studio;
  studio.add(panel(0, 0, 64, 64, 5));
  studio.add(panel(0, 0, 32, 64));
  studio.view.style = Style::XRay;
  const Canvas xRay = studio.draw();
  EXPECT_GT(xRay.at(16, 9).z, xRay.at(48, 9).z + 8);
}

}  // namespace
}  // namespace scancast::pictures
