// The child processes themselves, and the formats that they read: IFC, STEP, IGES, Rhino and KTX2.

#include <fmt/core.h>

#include <future>
#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "core/image/decode.hpp"
#include "core/import/converters/landlock.hpp"
#include "core/import/files/file_tree.hpp"
#include "tests/core/import/import_test.hpp"

namespace scancast {
namespace {

using Ifc = Import;
using Cad = Import;
using Texts = std::vector<std::string>;

TEST_F(Ifc, ProductsKeepTheirIdentityPlaceAndProperties) {
  const ModelData model = read("house.ifc", sample("house.ifc"));
  EXPECT_EQ(namesOf(model), (Texts{"Süd wall Ж", "Glass door", "Ada's post"}));
  EXPECT_EQ(model.warnings, Texts());
  EXPECT_EQ(model.unit, 1);
  EXPECT_TRUE(spans(model, {-2, -0.1, 3}, {2, 0.1, 5.5}));
  const ObjectData &wall = model.objects.at(0), &door = model.objects.at(1);
  EXPECT_EQ(door.className, "IfcDoor");
  EXPECT_EQ(door.sourceId, "do$or");
  EXPECT_EQ(pathOf(model, door), (Texts{"Site", "House", "First floor"}));
  EXPECT_EQ(nlohmann::json::parse(wall.properties), nlohmann::json::parse(R"({
    "Product": {"Type": "Brick 200", "Material": "Brick"}, "BaseQuantities": {"NetSideArea": 8},
    "Pset_WallCommon": {"IsExternal": true, "ThermalTransmittance": 0.24, "FireRating": "F90"}})"));

  EXPECT_EQ(model.materials[door.parts.at(0).material].baseColor, vec4(0, 0, 1, 0.25));
  EXPECT_GT(firstMesh(model).faceCount(), 12) << "the opening is cut";
  EXPECT_TRUE(firstMesh(model).normals.empty());
  EXPECT_FALSE(model.meshes[model.objects.at(2).parts.at(0).mesh].normals.empty());

  const ContainerData &storey = model.containers.at(door.container), &room = model.containers.back();
  EXPECT_EQ(storey.kind, ContainerData::Kind::Storey);
  EXPECT_EQ(storey.elevation, 3);
  EXPECT_EQ(room.name, "1.01 Kitchen");
  EXPECT_EQ(room.parent, door.container);
  EXPECT_LT(glm::distance(room.bounds.high, dvec3(2, 3, 5.5)), 1e-6);
}

// The names are those that version 0.1 gives for this file.
TEST_F(Ifc, ProductsKnowWhatTheyWereInStoredEdits) {
  const ModelData model = read("house.ifc", sample("house.ifc"));
  Texts formers;
  for (const ObjectData& object : model.objects) formers.push_back(model.formerNames.at(object.former));
  EXPECT_EQ(formers,
            (Texts{"IfcWall_Sdwall_wall", "IfcBuildingStorey_Firstfloor_storey", "IfcColumn_Ada''spost_post"}));
  EXPECT_EQ(model.formerScale, 0.001);
}

TEST_F(Ifc, LaterSchemasAreReadAndABadEntityIsAWarning) {
  for (const std::string schema : {"IFC4", "IFC4X3_ADD2"}) {
    const std::string text = replaced(replaced(sample("house.ifc"), "IFC2X3", schema), "SOLID(#50,", "SOLID(#999,");
    const ModelData model = read("house.ifczip", importing::makeZip({{"house.ifc", text}}));
    EXPECT_EQ(model.objects.size(), 2);
    EXPECT_TRUE(warnsOf(model, "1 of its products could not be built: #54 Ada's post"));
  }
}

TEST_F(Cad, StepAssembliesShareTheirParts) {
  const ModelData model = read("hinge.step", sample("hinge.step"));
  EXPECT_EQ(namesOf(model), (Texts{"Pin", "Pin"}));
  EXPECT_EQ(pathOf(model, model.objects.at(1)), Texts{"Hinge"});
  EXPECT_NE(model.objects[0].sourceId, model.objects[1].sourceId);
  EXPECT_EQ(model.meshes.size(), 1);
  EXPECT_EQ(model.unit, 0.001);
  EXPECT_TRUE(spans(model, {-12.7, -12.7, 0}, {114.3, 12.7, 25.4}, 0.2));
  EXPECT_LT(glm::distance(firstMaterial(model).baseColor, vec4(1, 0, 0, 1)), 1e-4);
  const MeshData& pin = firstMesh(model);
  for (size_t vertex = 0; vertex < pin.positions.size(); ++vertex) {
    const vec3 outward = glm::normalize(pin.positions[vertex] * dvec3(1, 1, 0)), normal = pin.normals.at(vertex);
    EXPECT_GT(std::max(std::abs(normal.z), glm::dot(normal, outward)), 0.9999) << "smooth, with sharp rims";
  }
  EXPECT_TRUE(refuses("hinge.step", sample("hinge.step").substr(0, 3000), "cut off"));
}

TEST_F(Cad, Iges) {
  const ModelData model = read("hinge.igs.gz", sample("hinge.igs.gz"));
  EXPECT_TRUE(spans(model, {-12.7, -12.7, 0}, {114.3, 12.7, 25.4}, 0.2));
  EXPECT_TRUE(refuses("letter.igs", "Dear all,\nthe model follows tomorrow.\n", ""));
}

TEST_F(Cad, RhinoLayersAndBlocks) {
  const ModelData model = read("boat.3dm.gz", sample("boat.3dm.gz"));
  EXPECT_EQ(namesOf(model), (Texts{"Sail", "Flag", "Flag"}));
  EXPECT_EQ(pathOf(model, model.objects.at(0)), (Texts{"Boat", "Rig"}));
  EXPECT_EQ(model.objects[0].properties, R"({"User text":{"Cloth":"Linen"}})");
  EXPECT_EQ(firstMaterial(model).baseColor, vec4(1, 0, 0, 1));
  EXPECT_EQ(model.meshes.size(), 2);
  EXPECT_EQ(model.unit, 0.01);
  EXPECT_TRUE(spans(model, {0, 0, 0}, {6, 2, 4}));
  EXPECT_TRUE(warnsOf(model, "1 of its objects have no stored mesh"));
}

class Converters : public Import {
 protected:
  /// The error when a shell script stands in for a converter. Its records go to descriptor 3.
  std::string failureWith(const std::string& script, ConverterOptions options = {}) const {
    options.folder = folder_ / "converters";
    // The shell is copied, since a converter can run nothing outside its folder.
    std::filesystem::create_directories(options.folder);
    std::filesystem::copy_file("/bin/sh", options.folder / "sh", std::filesystem::copy_options::skip_existing);
    const auto program = write("converters/scancast-assimp", "#!" + (options.folder / "sh").string() + '\n' + script);
    std::filesystem::permissions(program, std::filesystem::perms::owner_all);
    return failureOf("ell.dae", options);
  }

  std::string failureOf(const std::string& name, const ConverterOptions& options) const try {
    read(name, sample(name), {.converters = options});
    return "";
  } catch (const Error& error) {
    return error.what();
  }

  static std::string sending(const std::string& fields) {
    return fmt::format(R"(printf '\{:o}\0\0\0\0\0\0\0{}' >&3;)", fields.size(), fields);
  }

  static testing::AssertionResult says(const std::string& message, const std::string& words) {
    return testing::AssertionResult(message.find(words) != std::string::npos) << message;
  }
};

TEST_F(Converters, FailuresAreNamed) {
  EXPECT_TRUE(says(failureOf("ell.ifc", {.folder = folder_}), "the IFC converter is not installed"));
  EXPECT_TRUE(says(failureWith("kill -SEGV $$"), "died on this file (Segmentation fault)"));
  EXPECT_TRUE(says(failureWith("while :; do echo busy; done", {.time = std::chrono::seconds(1)}), "limit of 1 s"));
  EXPECT_TRUE(says(failureOf("ell.ifc", {.memory = 96 << 20}), "limit of 96 MiB"));
}

TEST_F(Converters, WrongRecordsAreRefused) {
  EXPECT_TRUE(says(failureWith(sending(R"({"type":"object","parts":[{"mesh":0,"material":0}]})")), "out of range"));
  EXPECT_TRUE(says(failureWith(sending(R"({"type":"container","parent":0})")), "out of range"));
  EXPECT_TRUE(says(failureWith(sending(R"({"type":"mesh","positions":24})")), "incomplete"));
  EXPECT_TRUE(says(failureWith(sending(R"({"type":7})")), "wrong answer"));
}

TEST_F(Converters, ReachNoOtherFile) {
  if (!std::async(std::launch::async, [] { return importing::Landlock().enforce(); }).get())
    GTEST_SKIP() << "the kernel has no Landlock";
  const std::string other = write("other.txt", "text\n"), made = folder_ / "made.txt";
  const std::string script = fmt::format("(echo > {}); (read line < {}) && exit 3;", made, other);
  EXPECT_TRUE(says(failureWith(script + sending(R"({"type":"failure","text":"confined"})")), "confined"));
  EXPECT_FALSE(std::filesystem::exists(made));
}

TEST_F(Converters, Ktx2TexturesAreTranscoded) {
  write("wall.ktx2", sample("red_over_blue.ktx2"));
  nlohmann::json file = nlohmann::json::parse(replaced(sample("ell.gltf"), "maps/wall.png", "wall.ktx2"));
  file["textures"][0] = {{"extensions", {{"KHR_texture_basisu", {{"source", 0}}}}}};
  file["extensionsRequired"] = {"KHR_texture_basisu"};
  const ModelData model = read("ell.gltf", file.dump());
  ASSERT_TRUE(firstMaterial(model).baseColorMap.texture) << model.warnings.at(0);
  const Image image = decodeImage(firstMaterial(model).baseColorMap.texture->bytes);
  ASSERT_EQ(image.pixels.size(), 64);
  EXPECT_GT(image.pixels.front() & 0xFF, 230);
  EXPECT_GT(image.pixels.back() >> 16 & 0xFF, 230);
  write("wall.ktx2", sample("red_over_blue.ktx2").substr(0, 90));
  EXPECT_TRUE(warnsOf(read("ell.gltf", file.dump()), "wall.ktx2"));
}

}  // namespace
}  // namespace scancast
