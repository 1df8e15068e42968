#include <draco/compression/expert_encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>
#include <meshoptimizer.h>
#include <webp/encode.h>

#include <nlohmann/json.hpp>

#include "core/image/decode.hpp"
#include "tests/core/import/import_test.hpp"

namespace scancast {
namespace {

using nlohmann::json;
constexpr int kUnsignedByte = 5121, kShort = 5122, kFloat = 5126;

/// Starts as a unit square of four vertices, drawn as a strip.
class Gltf : public Import {
 protected:
  Gltf() { primitive()["attributes"]["POSITION"] = accessor<float>({0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0}, 3); }

  json& primitive() { return root_["meshes"][0]["primitives"][0]; }
  json& node() { return root_["nodes"][0]; }

  size_t view(const std::string& bytes) {
    root_["bufferViews"].push_back({{"buffer", 0}, {"byteOffset", binary_.size()}, {"byteLength", bytes.size()}});
    binary_ += bytes + std::string(-bytes.size() % 4, '\0');
    return root_["bufferViews"].size() - 1;
  }

  template <class Number>
  size_t accessor(const std::vector<Number>& numbers, size_t components) {
    const int type = sizeof(Number) == 1 ? kUnsignedByte : sizeof(Number) == 2 ? kShort : kFloat;
    const std::string shape = components == 1    ? "SCALAR"
                              : components == 16 ? "MAT4"
                                                 : "VEC" + std::to_string(components);
    const size_t index = view(bytesOf(numbers));
    root_["accessors"].push_back(
        {{"bufferView", index}, {"componentType", type}, {"type", shape}, {"count", numbers.size() / components}});
    return root_["accessors"].size() - 1;
  }

  std::string glb() {
    root_["buffers"][0]["byteLength"] = binary_.size();
    std::string text = root_.dump();
    text.append(-text.size() % 4, ' ');
    const uint32_t textSize = text.size(), binarySize = binary_.size();
    return "glTF" + bytesOf<uint32_t>({2, 28 + textSize + binarySize, textSize}) + "JSON" + text +
           bytesOf<uint32_t>({binarySize, 0x4E4942}) + binary_;
  }

  ModelData model() { return read("a.glb", glb()); }

  json root_ = json::parse(R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
                               "meshes": [{"name": "Square", "primitives": [{"mode": 5}]}]})");
  std::string binary_;
};

TEST_F(Gltf, NodesGivePathsAndExtrasGiveProperties) {
  root_["nodes"] = json::parse(R"([{"name": "Boat", "children": [1]}, {"children": [2]},
    {"mesh": 0, "extras": {"mass": 2.5, "Maker": {"tags": ["a", 1], "address": {"town": "Kiel"}}}}])");
  const ModelData boat = model();
  EXPECT_EQ(pathOf(boat, boat.objects.at(0)), std::vector<std::string>{"Boat"});
  EXPECT_EQ(boat.objects[0].properties, R"({"Extras":{"mass":2.5},"Maker":{"address.town":"Kiel","tags":"a, 1"}})");
  EXPECT_EQ(boat.unit, 1);
}

TEST_F(Gltf, AMirroredSkinKeepsItsFronts) {
  root_["nodes"] = json::parse(R"([{"scale": [-1, 1, 1], "children": [1, 2]}, {"mesh": 0, "skin": 0}, {}])");
  root_["skins"] = json::parse(R"([{"joints": [2]}])");
  primitive()["attributes"]["JOINTS_0"] = accessor(std::vector<uint8_t>(16, 0), 4);
  primitive()["attributes"]["WEIGHTS_0"] = accessor(std::vector<float>(16, 0.25F), 4);
  EXPECT_EQ(areaOf(model()), dvec3(0, 0, 1));
}

TEST_F(Gltf, GlassIsAsClearAsItsTintAndItsMap) {
  primitive()["material"] = 0;
  json& glass = root_["materials"][0] = json::parse(R"({"pbrMetallicRoughness": {"metallicFactor": 0},
    "extensions": {"KHR_materials_transmission": {"transmissionFactor": 1}}})");
  EXPECT_NEAR(firstMaterial(model()).baseColor.a, 0.2, 1e-5);
  glass["pbrMetallicRoughness"]["baseColorFactor"] = {0.1, 0.1, 0.1, 1};
  EXPECT_NEAR(firstMaterial(model()).baseColor.a, 0.92, 1e-5);
  glass["pbrMetallicRoughness"].erase("baseColorFactor");
  glass["extensions"]["KHR_materials_transmission"]["transmissionTexture"]["index"] = 0;
  root_["textures"][0]["source"] = 0;
  root_["images"][0]["bufferView"] = view(png(2, 100));
  const ModelData etched = model();
  EXPECT_EQ(firstMaterial(etched).baseColor.a, 1);
  EXPECT_EQ(decodeImage(firstMaterial(etched).opacityMap.texture->bytes).pixels.at(0) >> 24, 175);
}

TEST_F(Gltf, ManyPointsAreACloud) {
  primitive() = {{"mode", 0}, {"attributes", {{"POSITION", accessor(std::vector<float>(60, 1), 3)}}}};
  EXPECT_TRUE(firstMesh(model()).points);
}

TEST_F(Gltf, IsFlatAndOneSidedUnlessItSaysOtherwise) {
  const ModelData square = model();
  EXPECT_EQ(square.objects.at(0).name, "Square");
  EXPECT_EQ(areaOf(square), dvec3(0, 0, 1));
  EXPECT_TRUE(firstMesh(square).normals.empty());
  EXPECT_FALSE(firstMaterial(square).twoSided);
}

TEST_F(Gltf, BrokenContainersAndBuffers) {
  EXPECT_TRUE(refuses("a.glb", glb().substr(0, 100), "cut off"));
  root_["buffers"][0]["uri"] = "my%20data.bin";
  EXPECT_TRUE(refuses("a.gltf", root_.dump(), "\"my data.bin\" is missing"));
  write("my data.bin", binary_.substr(1));
  EXPECT_TRUE(refuses("a.gltf", root_.dump(), "47 of 48 bytes"));
  write("my data.bin", binary_.replace(0, 4, bytesOf<float>({NAN})));
  EXPECT_TRUE(refuses("a.gltf", root_.dump(), "not a finite number"));
}

TEST_F(Gltf, EveryPrimitiveMode) {
  primitive()["indices"] = accessor<uint8_t>({0, 1, 3, 2}, 1);
  for (int mode = 0; const size_t faces : {4 * 4, 2 * 3, 4 * 3, 3 * 3, 1, 2, 2}) {
    primitive()["mode"] = mode++;
    EXPECT_EQ(firstMesh(model()).faceCount(), faces) << mode;
  }
  EXPECT_EQ(areaOf(model()).z, 1);
}

TEST_F(Gltf, NodesShareMeshesAndMayMirror) {
  root_["nodes"] = json::parse(R"([{"mesh": 0, "translation": [5, 0, 0], "children": [1]},
                                   {"name": "Twin", "mesh": 0, "scale": [-2, 1, 1], "rotation": [0, 0, 1, 0]}, {"mesh": 0}])");
  const ModelData twins = model();
  EXPECT_EQ(twins.meshes.size(), 1);
  ASSERT_EQ(twins.objects.size(), 2);
  EXPECT_EQ(twins.objects[1].name, "Twin");
  EXPECT_TRUE(spans(twins, {5, -1, 0}, {7, 1, 0}));
  EXPECT_EQ(areaOf(twins).z, 3);
}

TEST_F(Gltf, GpuInstancing) {
  node()["extensions"]["EXT_mesh_gpu_instancing"]["attributes"] = {
      {"TRANSLATION", accessor<float>({0, 0, 0, 0, 0, 4}, 3)}, {"SCALE", accessor<float>({1, 1, 1, 3, 3, 3}, 3)}};
  EXPECT_EQ(model().meshes.size(), 1);
  EXPECT_TRUE(spans(model(), {0, 0, 0}, {3, 3, 4}));
}

TEST_F(Gltf, QuantizedAndInterleaved) {
  const size_t index = accessor<int16_t>({-32767, 0, 0, 9, 32767, 0, 0, 9, 0, 32767, 0, 9}, 3);
  root_["accessors"][index].update({{"normalized", true}, {"count", 3}});
  root_["bufferViews"].back()["byteStride"] = 8;
  primitive()["attributes"]["POSITION"] = index;
  EXPECT_TRUE(spans(model(), {-1, 0, 0}, {1, 1, 0}));
}

TEST_F(Gltf, SparseAccessors) {
  root_["accessors"][0]["sparse"] = {{"count", 1},
                                     {"indices", {{"bufferView", view("\x03")}, {"componentType", kUnsignedByte}}},
                                     {"values", {{"bufferView", view(bytesOf<float>({4, 5, 6}))}}}};
  EXPECT_EQ(firstMesh(model()).positions, (std::vector<dvec3>{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {4, 5, 6}}));
  root_["accessors"][0].erase("bufferView");
  EXPECT_EQ(firstMesh(model()).positions, (std::vector<dvec3>{{0, 0, 0}, {0, 0, 0}, {0, 0, 0}, {4, 5, 6}}));
}

TEST_F(Gltf, DefaultMorphPose) {
  primitive()["targets"][0]["POSITION"] = accessor<float>({0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 8}, 3);
  root_["meshes"][0]["weights"] = {0.5};
  EXPECT_TRUE(spans(model(), {0, 0, 0}, {1, 1, 4}));
  node()["weights"] = {0.25};
  EXPECT_TRUE(spans(model(), {0, 0, 0}, {1, 1, 2}));
}

TEST_F(Gltf, DefaultSkinPose) {
  root_["nodes"] = json::parse(R"([{"mesh": 0, "skin": 0, "translation": [100, 0, 0]},
                                   {"translation": [0, 0, 2], "children": [2]}, {"translation": [0, 4, 0]}])");
  root_["skins"][0] = {{"joints", {1, 2}},
                       {"inverseBindMatrices", accessor<float>({1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0,  0, 1,  //
                                                                1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -1, 0, 1},
                                                               16)}};
  primitive()["attributes"]["JOINTS_0"] = accessor<uint8_t>({0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0}, 4);
  primitive()["attributes"]["WEIGHTS_0"] = accessor<float>({1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0.5, 0.5, 0, 0}, 4);
  EXPECT_EQ(firstMesh(model()).positions, (std::vector<dvec3>{{0, 0, 2}, {1, 0, 2}, {0, 4, 2}, {1, 2.5, 2}}));
  EXPECT_TRUE(spans(model(), {0, 0, 2}, {1, 4, 2}));
}

TEST_F(Gltf, Meshopt) {
  const std::string plain = appearance(model());
  std::vector<uint8_t> packed(meshopt_encodeVertexBufferBound(4, 12));
  packed.resize(meshopt_encodeVertexBuffer(packed.data(), packed.size(), binary_.data(), 4, 12));
  json compression = root_["bufferViews"][view(bytesOf(packed))];
  compression.update({{"mode", "ATTRIBUTES"}, {"count", 4}, {"byteStride", 12}});
  root_["bufferViews"][0].update({{"buffer", 1}, {"extensions", {{"EXT_meshopt_compression", compression}}}});
  root_["buffers"][1]["byteLength"] = 48;
  EXPECT_EQ(appearance(model()), plain);
  binary_[48] = 0;
  EXPECT_TRUE(refuses("a.glb", glb(), "meshopt data is damaged"));
}

TEST_F(Gltf, Draco) {
  draco::TriangleSoupMeshBuilder builder;
  builder.Start(1);
  const int positions = builder.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_FLOAT32);
  const std::array<float, 9> corners{0, 0, 0, 4, 0, 0, 0, 3, 0};
  builder.SetAttributeValuesForFace(positions, draco::FaceIndex(0), corners.data(), &corners[3], &corners[6]);
  const std::unique_ptr<draco::Mesh> mesh = builder.Finalize();
  draco::EncoderBuffer packed;
  ASSERT_TRUE(draco::ExpertEncoder(*mesh).EncodeToBuffer(&packed).ok());
  root_["accessors"][0].erase("bufferView");
  primitive()["extensions"]["KHR_draco_mesh_compression"] = {{"bufferView", view({packed.data(), packed.size()})},
                                                             {"attributes", {{"POSITION", 0}}}};
  EXPECT_EQ(areaOf(model()), dvec3(0, 0, 6));
  binary_[48] = 0;
  EXPECT_TRUE(refuses("a.glb", glb(), "Draco data is damaged"));
}

TEST_F(Gltf, TexturesWithTransformsSamplersAndFurtherSets) {
  uint8_t* webp = nullptr;
  const std::array<uint8_t, 3> pixel{1, 2, 3};
  const size_t size = WebPEncodeLosslessRGB(pixel.data(), 1, 1, 3, &webp);
  root_["images"] = {{{"bufferView", view({webp, webp + size})}}, {{"uri", "maps/wall.png"}}};
  WebPFree(webp);
  root_.update(json::parse(R"({
    "samplers": [{"wrapS": 33071, "wrapT": 33648, "magFilter": 9728}],
    "textures": [{"sampler": 0, "extensions": {"EXT_texture_webp": {"source": 0}}}, {"source": 1}],
    "materials": [{"doubleSided": true, "alphaMode": "MASK", "extensions": {"KHR_materials_unlit": {}},
      "emissiveTexture": {"index": 1},
      "pbrMetallicRoughness": {"baseColorTexture": {"index": 0, "texCoord": 2, "extensions": {
        "KHR_texture_transform": {"offset": [0.5, 0], "scale": [2, 3], "rotation": 1.5707963}}}}}]})"));
  primitive()["material"] = 0;
  primitive()["attributes"]["TEXCOORD_0"] = accessor(std::vector<float>(8, 0.25), 2);
  primitive()["attributes"]["TEXCOORD_2"] = accessor(std::vector<float>(8, 0.75), 2);

  const ModelData textured = model();
  const Material& material = firstMaterial(textured);
  const TextureUse& map = material.baseColorMap;
  ASSERT_TRUE(map.texture);
  EXPECT_EQ(map.texture->bytes.size(), size);
  EXPECT_TRUE(map.wrapU == Wrap::Clamp && map.wrapV == Wrap::Mirror && map.nearest);
  EXPECT_LT(glm::distance(map.uRow, {0, 3, 0.5}) + glm::distance(map.vRow, {-2, 0, 0}), 1e-5);
  EXPECT_EQ(firstMesh(textured).uvs[map.uvSet].at(0), vec2(0.75));
  EXPECT_EQ(firstMesh(textured).uvs[material.emissionMap.uvSet].at(0), vec2(0.25));
  EXPECT_TRUE(material.unlit && material.twoSided && material.alphaMode == AlphaMode::Mask);
}

TEST_F(Gltf, CamerasAndLights) {
  root_.update(json::parse(R"({
    "scenes": [{"nodes": [0, 1, 2]}],
    "nodes": [{"mesh": 0}, {"name": "Door", "camera": 0, "translation": [1, 2, 3], "rotation": [0, 1, 0, 0]},
              {"camera": 1, "translation": [0, 7, 0], "extensions": {"KHR_lights_punctual": {"light": 0}}}],
    "cameras": [{"perspective": {"yfov": 0.785398}}, {"orthographic": {"ymag": 4}}],
    "extensions": {"KHR_lights_punctual": {"lights": [{"type": "spot", "intensity": 20}]}}})"));
  const ModelData lit = model();
  ASSERT_EQ(lit.viewpoints.size(), 2);
  EXPECT_EQ(lit.viewpoints[0].name, "Door");
  EXPECT_EQ(lit.viewpoints[0].pose.target, dvec3(1, 2, 4));
  EXPECT_NEAR(lit.viewpoints[0].pose.fov, 45, 1e-3);
  EXPECT_EQ(lit.viewpoints[1].pose.ortho, 8);
  ASSERT_EQ(lit.lights.size(), 1);
  EXPECT_TRUE(lit.lights[0].kind == Light::Kind::Spot && lit.lights[0].position.y == 7 && lit.lights[0].color.r == 20);
}

}  // namespace
}  // namespace scancast
