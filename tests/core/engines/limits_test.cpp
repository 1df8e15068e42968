#include "core/visibility/common/budget.hpp"
#include "tests/core/engines/agreement.hpp"
#include "tests/core/engines/hard_scenes.hpp"
#include "tests/support/models.hpp"

namespace scancast {
namespace {

/// The message with which an engine refuses a sweep, or none.
std::string refusalOf(EngineKind kind, const Sweep& sweep) {
  try {
    makeEngine(kind)->begin(sweep, {0, 0, 1, 1});
  } catch (const Error& error) {
    EXPECT_EQ(error.code(), "engine_limit");
    return error.what();
  }
  return "";
}

Sweep copiesOf(const MeshData& mesh, int count, int side) {
  ModelData model;
  addObject(model, mesh);
  for (int copy = 1; copy < count; ++copy) model.objects[0].parts.push_back({0, 0, translation({0, 0, copy * -1e-3})});
  return sweepOf(model, {.eye = {0, 0, 3}}, side, side);
}

TEST(Limits, APictureCanBeTooLarge) {
  const Sweep poster = copiesOf(cubeMesh(), 1, 70000);
  EXPECT_EQ(refusalOf(EngineKind::ZBuffer, poster),
            "the engine zbuffer is limited to 33,554,432 samples in a picture, and this takes more; the engine sbuffer "
            "has no such limit");
  EXPECT_NE(refusalOf(EngineKind::RayCast, poster), "");
  EXPECT_NE(refusalOf(EngineKind::Triangles, poster), "");
  EXPECT_EQ(refusalOf(EngineKind::Cp3, poster), "");
}

TEST(Limits, AModelCanBeTooLargeForATree) {
  EXPECT_NE(refusalOf(EngineKind::Bsp, copiesOf(icosphereMesh(3), 400, 16)).find("opaque faces"), std::string::npos);
}

TEST(Limits, FacesCanLieTooDeep) {
  const Sweep deep = copiesOf(models::square(10, 0), 300, 16);
  for (const EngineKind kind :
       {EngineKind::ZBuffer, EngineKind::Triangles, EngineKind::DepthSort, EngineKind::BspBack}) {
    EXPECT_NE(refusalOf(kind, deep).find("256 faces over a sample"), std::string::npos);
  }
}

TEST(Limits, ARefusalIsWorkedOutOnce) {
  const Derived derived;
  int attempts = 0;
  const auto prepare = [&] {
    Budget("test", 0, "attempts").spend(++attempts);
    return 0;
  };
  EXPECT_THROW(prepareOnce<int>(derived, prepare), Error);
  EXPECT_THROW(prepareOnce<int>(derived, prepare), Error);
  EXPECT_EQ(attempts, 1);
}

}  // namespace
}  // namespace scancast
