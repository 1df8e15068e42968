#include "core/scene/cache/model_file.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>

#include "core/error.hpp"
#include "core/scene/queries/ray_cast.hpp"
#include "tests/support/models.hpp"

namespace scancast {
namespace {

class ModelFile : public testing::Test {
 protected:
  ModelFile() {
    std::filesystem::create_directories(folder);
    std::ofstream(source) << "first";
    static constexpr uint8_t kPicture[] = {1, 2, 3};
    Material material;
    material.roughness = 0.25F;
    material.normalMap.texture = std::make_shared<Texture>(Texture{"bumps", kPicture});
    material.normalMap.wrapV = Wrap::Mirror;
    ModelData data{
        .lights = {{.range = 7}}, .viewpoints = {{"door", {.fov = 33}}}, .warnings = {"careful"}, .sources = {source}};
    models::addObject(data, models::rippledRing(30), material, translation({1, 2, 3}));
    data.objects.push_back(data.objects[0]);
    model = prepareModel(std::move(data));
    saveModel(model, "key", path);
  }
  ~ModelFile() override { std::filesystem::remove_all(folder); }

  std::filesystem::path folder = testing::TempDir() + "scancast-model-file-" + std::to_string(getpid());
  std::filesystem::path source = folder / "source", path = folder / "saved";
  Model model;
};

TEST_F(ModelFile, ComesBackWhole) {
  const Model mapped = mapModel(path, "key").value();
  EXPECT_EQ(mapped.objects[1].name, "object 0");
  EXPECT_EQ(mapped.warnings, model.warnings);
  EXPECT_EQ(mapped.faceCount, model.faceCount);
  EXPECT_EQ(mapped.start, model.start);
  EXPECT_EQ(mapped.viewpoints.at(0).pose.fov, 33);
  EXPECT_EQ(mapped.scene->environment().lights.at(0).range, 7);
  const auto& instances = mapped.scene->layers()[0].group->instances();
  const Instance& original = model.scene->layers()[0].group->instances()[0];
  ASSERT_EQ(instances.size(), 2U);
  EXPECT_EQ(instances[0].mesh, instances[1].mesh);
  EXPECT_EQ(instances[0].toWorld, original.toWorld);
  EXPECT_TRUE(std::ranges::equal(instances[0].mesh->block, original.mesh->block));
  EXPECT_EQ(instances[0].material->roughness, 0.25F);
  EXPECT_EQ(instances[0].material->normalMap.wrapV, Wrap::Mirror);
  EXPECT_EQ(instances[0].material->normalMap.texture->bytes.back(), 3);
}

TEST_F(ModelFile, KeepsWhatTheFileSaidOfItsObjects) {
  ModelData data = models::town(1200);
  data.unit = 0.001;
  data.containers = {{.name = "Site"},
                     {.name = "Etage 1", .parent = 0, .kind = ContainerData::Kind::Storey, .elevation = 3}};
  data.formerNames = {"lump"};
  data.objects[5] = {"Tür", data.objects[5].parts, "IfcDoor", "2O2Fr$t4", R"({"Common":{"Width":0.9}})", 1, 0};
  saveModel(prepareModel(std::move(data)), "key", path);
  const Model mapped = mapModel(path, "key").value();
  const ObjectInfo door = mapped.objects[5];
  EXPECT_EQ(door.name, "Tür");
  EXPECT_EQ(door.className, "IfcDoor");
  EXPECT_EQ(door.sourceId, "2O2Fr$t4");
  EXPECT_EQ(door.properties, R"({"Common":{"Width":0.9}})");
  EXPECT_EQ(mapped.objects.formerName(door.former), "lump");
  EXPECT_EQ(mapped.objects.path(door.container), (std::vector<std::string_view>{"Site", "Etage 1"}));
  EXPECT_EQ(mapped.objects.container(1).elevation, 3);
  EXPECT_FALSE(mapped.objects.container(0).elevation);
  EXPECT_EQ(mapped.objects[6].className, "");
  EXPECT_EQ(mapped.scene->environment().unit, 0.001);
  EXPECT_TRUE(mapped.doors->has(5));
  EXPECT_EQ(mapped.scene->layers()[0].group->partsOf(5).at(0).mesh->faceCount, 12U);
}

TEST_F(ModelFile, KeepsPoints) {
  const Model scan = prepareModel(models::hills(3000, {7e5, 0, 0}));
  saveModel(scan, "key", path);
  const Model mapped = mapModel(path, "key").value();
  const RayQuery down{.ray = {{7e5, 20, 0}, {0, -1, 0}}};
  EXPECT_EQ(mapped.pointCount, 3000U);
  EXPECT_EQ(castRay(*mapped.scene, down).value().point, castRay(*scan.scene, down).value().point);
}

TEST_F(ModelFile, IsStaleWithAnotherKeyOrAChangedSource) {
  EXPECT_FALSE(mapModel(path, "other"));
  std::ofstream(source) << "second";
  EXPECT_FALSE(mapModel(path, "key"));
}

TEST_F(ModelFile, IsRefusedWhenDamagedOrCutOff) {
  const auto size = std::filesystem::file_size(path);
  std::fstream(path, std::ios::in | std::ios::out | std::ios::binary).seekp(static_cast<std::streamoff>(size / 2))
      << "damage";
  EXPECT_FALSE(mapModel(path, "key"));
  for (const uintmax_t length : {size - 1, size / 3, uintmax_t{9}, uintmax_t{0}}) {
    saveModel(model, "key", path);
    std::filesystem::resize_file(path, length);
    EXPECT_FALSE(mapModel(path, "key"));
  }
}

TEST_F(ModelFile, SaysWhenItCannotBeWritten) {
  EXPECT_THROW(saveModel(model, "key", folder / "missing" / "saved"), Error);
}

}  // namespace
}  // namespace scancast
