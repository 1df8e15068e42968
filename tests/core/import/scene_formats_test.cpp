// Cities, molecules, the formats that Assimp reads, and the museum.

#include <set>

#include "core/import/validate.hpp"
#include "tests/core/import/import_test.hpp"

namespace scancast {
namespace {

using City = Import;
using Molecules = Import;
using ThroughAssimp = Import;

const std::string kCityHead =
    R"({"type": "CityJSON", "version": "1.1", "transform": {"scale": [0.5, 0.5, 1], "translate": [10, 0, 0]},)";
const std::string kCityVertices =
    R"("vertices": [[0,0,0], [8,0,0], [8,8,0], [0,8,0], [2,2,0], [2,4,0], [4,4,0], [4,2,0]]})";

TEST_F(City, FinestDetailWithHolesAndColoursBySurface) {
  const ModelData model = read("a.json", kCityHead + R"("CityObjects": {"House": {"type": "Building", "geometry": [
    {"type": "MultiSurface", "lod": 1, "boundaries": [[[0, 1, 2]]]},
    {"type": "Solid", "lod": "2.2", "boundaries": [[[[0, 1, 2, 3], [4, 5, 6, 7]], [[4, 7, 6]], [[4, 6, 5]]]],
     "semantics": {"surfaces": [{"type": "RoofSurface"}, {"type": "Window"}], "values": [[0, 1, null]]}}]}},)" +
                                             kCityVertices);
  EXPECT_TRUE(spans(model, {10, 0, 0}, {14, 4, 0}));
  EXPECT_EQ(areaOf(model).z, 16);
  ASSERT_EQ(model.objects.at(0).parts.size(), 3);
  for (const PartData& part : model.objects[0].parts) {
    const vec4 color = model.materials[part.material].baseColor;
    EXPECT_EQ(model.meshes[part.mesh].faceCount(), 1);
    EXPECT_EQ(model.meshes[part.mesh].ringEnds.size(), color.r > 2 * color.b ? 2 : 0);
  }
}

TEST_F(City, TemplatesAreShared) {
  const std::string tree =
      R"({"type": "SolitaryVegetationObject", "geometry": [{"type": "GeometryInstance", "template": 0,
    "boundaries": [1], "transformationMatrix": [2,0,0,0, 0,2,0,0, 0,0,2,5, 0,0,0,1]}]})";
  const ModelData model =
      read("a.json", kCityHead + R"("geometry-templates": {"vertices-templates": [[0,0,0], [1,0,0], [0,1,0]],
    "templates": [{"type": "MultiSurface", "lod": "2", "boundaries": [[[0, 1, 2]]]}]}, "CityObjects": {"a": )" +
                         tree + ", \"b\": " + replaced(tree, "[1]", "[3]") + "}," + kCityVertices);
  EXPECT_EQ(model.meshes.size(), 1);
  EXPECT_TRUE(spans(model, {10, 0, 5}, {16, 6, 5}));
}

TEST_F(City, TexturesMaterialsAttributesAndParents) {
  const ModelData model = read("a.json", kCityHead + R"("appearance": {"materials": [{"diffuseColor": [0, 1, 0]}],
    "textures": [{"image": "maps/wall.png"}], "vertices-texture": [[0, 0], [1, 0.25]]},
    "CityObjects": {"b1": {"type": "Building", "attributes": {"name": "Town hall"}},
    "p1": {"type": "BuildingPart", "parents": ["b1"], "attributes": {"storeys": 3}, "geometry": [{"type": "MultiSurface",
      "boundaries": [[[0, 1, 2]], [[0, 2, 3]]], "material": {"paint": {"value": 0}},
      "texture": {"summer": {"values": [[[0, 0, 1, 1]], [[null]]]}}}]}},)" +
                                             kCityVertices);
  const ObjectData& part = model.objects.at(0);
  EXPECT_EQ(part.className, "BuildingPart");
  EXPECT_EQ(part.properties, R"({"Attributes":{"storeys":3}})");
  EXPECT_EQ(pathOf(model, part), std::vector<std::string>{"Town hall"});
  EXPECT_TRUE(firstMaterial(model).baseColorMap.texture);
  EXPECT_EQ(firstMesh(model).uvs[0].at(1), vec2(1, 0.75));
  EXPECT_EQ(model.materials[part.parts.at(1).material].baseColor, vec4(0, 1, 0, 1));
}

TEST_F(City, DegreesAreAWarning) {
  const std::string system =
      R"("metadata": {"referenceSystem": "https://www.opengis.net/def/crs/EPSG/0/4979"}, "CityObjects")";
  EXPECT_TRUE(warnsOf(read("a.json", replaced(sample("ell.json"), "\"CityObjects\"", system)), "degrees"));
}

TEST_F(Molecules, ElementsAreKnownByNameWithoutTheirColumn) {
  const auto radiusOf = [&](const std::string& start) {
    return read("a.pdb", start + " A   1       0.000   0.000   0.000\n").objects.at(0).parts.at(0).transform[0][0];
  };
  EXPECT_NEAR(radiusOf("ATOM      1 CA   ALA"), 1.7, 1e-6);
  EXPECT_NEAR(radiusOf("ATOM      1 HG11 VAL"), 1.2, 1e-6);
  EXPECT_NEAR(radiusOf("HETATM    1 CA    CA"), 2.31, 1e-6);
  EXPECT_NEAR(radiusOf("HETATM    1 SE   MSE"), 1.9, 1e-6);
}

TEST_F(City, TextSequences) {
  const std::string feature =
      R"({"type": "CityJSONFeature", "CityObjects": {"a": {"geometry": [{"type": "MultiSurface", "boundaries": [[[0, 1, 2, 3]]]}]}},)" +
      kCityVertices + "\n";
  const std::string head = kCityHead + R"("CityObjects": {}, "vertices": []})" + "\n";
  EXPECT_EQ(areaOf(read("a.city.jsonl", head + feature + feature)).z, 32);
  EXPECT_TRUE(refuses("a.city.jsonl", head + feature + feature.substr(0, 60), "line 3"));
}

TEST_F(Molecules, AtomsShareOneConvexSolidInElementColours) {
  const ModelData model = read("atoms.pdb", sample("atoms.pdb"));
  EXPECT_EQ(appearance(read("atoms.cif", sample("atoms.cif"))), appearance(model));
  ASSERT_EQ(model.objects.size(), 2);
  EXPECT_EQ(model.objects[0].name, "GLY 1, chain A");
  EXPECT_EQ(pathOf(model, model.objects[0]), std::vector<std::string>{"Chain A"});
  EXPECT_EQ(model.objects[0].parts.size(), 2);
  EXPECT_GT(firstMaterial(model).baseColor.b, 4 * firstMaterial(model).baseColor.r);
  EXPECT_NEAR(model.objects[0].parts[1].transform[0][0], 1.7, 1e-6);
  ASSERT_EQ(model.meshes.size(), 1);
  EXPECT_EQ(model.meshes[0].faceCount(), 2 * model.meshes[0].positions.size() - 4);
  EXPECT_LT(glm::length(areaOf(model)), 1e-9);
}

TEST_F(Molecules, OnlyTheFirstModelOfAnEnsemble) {
  const std::string atoms = replaced(sample("atoms.pdb"), "END", "ENDMDL");
  EXPECT_EQ(read("a.pdb", "MODEL        1\n" + atoms + "MODEL        2\n" + atoms).objects.size(), 2);
}

std::string chunk(uint16_t id, const std::string& content) {
  return bytesOf<uint16_t>({id}) + bytesOf<uint32_t>({static_cast<uint32_t>(6 + content.size())}) + content;
}

TEST_F(ThroughAssimp, ThreeDs) {
  const std::string mesh = chunk(0x4110, bytesOf<uint16_t>({3}) + bytesOf<float>({0, 0, 0, 1, 0, 0, 0, 2, 3})) +
                           chunk(0x4120, bytesOf<uint16_t>({1, 0, 1, 2, 0}));
  const std::string file = chunk(0x4D4D, chunk(0x3D3D, chunk(0x4000, std::string("Sail\0", 5) + chunk(0x4100, mesh))));
  const ModelData model = read("a.3ds", file);
  EXPECT_TRUE(spans(model, {0, 0, 0}, {1, 2, 3}));
  EXPECT_EQ(model.up, dvec3(0, 0, 1));
  EXPECT_EQ(model.objects.at(0).name, "Sail");
  EXPECT_TRUE(refuses("a.3ds", file.substr(0, 60), "cut off"));
}

TEST_F(ThroughAssimp, ColladaHolesSidesAndUnit) {
  const std::string text = sample("ell.dae");
  const std::string list = text.substr(text.find("<polylist"), text.find("</mesh>") - text.find("<polylist"));
  const ModelData holed = read("a.dae", replaced(text, list, R"(<polygons count="1" material="surface">
    <input semantic="VERTEX" source="#corners" offset="0"/><ph><p>0 1 2 3 4 5</p><h>3 2 1</h></ph></polygons>)"));
  EXPECT_EQ(firstMesh(holed).ringEnds, (std::vector<uint32_t>{6, 9}));
  EXPECT_EQ(holed.unit, 0.01);
  EXPECT_TRUE(firstMaterial(holed).twoSided);

  const ModelData sided = read("a.dae", replaced(text, list, list + replaced(list, "0 1 2 3 4 5", "5 4 3 2 1 0")));
  ASSERT_EQ(sided.objects.at(0).parts.size(), 2);
  for (const PartData& part : sided.objects[0].parts) EXPECT_FALSE(sided.materials[part.material].twoSided);
}

TEST_F(ThroughAssimp, FbxLeavesOutWhatIsHiddenAndCoarserLevels) {
  const std::string models = R"(Model: 3, "Model::Ghost", "Mesh" {
      Properties70: {
        P: "Visibility", "Visibility", "", "A",0
      }
    }
    Model: 4, "Model::Tree", "LodGroup" {
    }
    Model: 5, "Model::Near", "Mesh" {
    }
    Model: 6, "Model::Far", "Mesh" {
    }
    Model: 2,)";
  std::string links;
  for (const char* link : {"3,0", "1,3", "4,0", "5,4", "6,4", "1,5", "1,6"})
    links += std::string("C: \"OO\",") + link + '\n';
  const ModelData model = read(
      "a.fbx", replaced(replaced(sample("ell.fbx"), "Model: 2,", models), "C: \"OO\",1,2", links + "C: \"OO\",1,2"));
  EXPECT_EQ(namesOf(model), (std::vector<std::string>{"Ell", "Near"}));
  EXPECT_EQ(model.formerNames, (std::vector<std::string>{"Ell", "Ghost", "Near", "Far"}));
  EXPECT_EQ(pathOf(model, model.objects.at(1)), std::vector<std::string>{"Tree"});
}

TEST_F(ThroughAssimp, InstancesShareTheirMesh) {
  const std::string text = sample("ell.dae");
  const std::string node = text.substr(text.find("<node"), text.find("</visual_scene>") - text.find("<node"));
  const std::string twin =
      replaced(node, R"(id="first" name="Ell">)", R"(id="second" name="Twin"><translate>0 0 4</translate>)");
  const ModelData model = read("a.dae", replaced(text, node, node + twin));
  EXPECT_EQ(model.meshes.size(), 1);
  EXPECT_EQ(model.objects.at(1).name, "Twin");
  EXPECT_TRUE(spans(model, {0.5, 0.5, 0}, {2.5, 2.5, 4}));
}

TEST(Museum, IsSoundAndHasPolygonsWorthScanning) {
  ModelData museum = makeMuseum();
  const size_t viewpoints = museum.viewpoints.size();
  EXPECT_EQ(importing::validate(museum), std::vector<std::string>());
  EXPECT_EQ(museum.viewpoints.size(), viewpoints);
  std::set<std::string> names;
  for (const ObjectData& object : museum.objects) {
    EXPECT_TRUE(names.insert(object.name).second) << object.name;
    const MeshData& mesh = museum.meshes[object.parts.at(0).mesh];
    if (object.name != "Window wall") continue;
    EXPECT_EQ(mesh.polygonEnds.at(0), 1 + 6);
    EXPECT_GT(mesh.ringEnds.at(6), 200);
  }
  EXPECT_TRUE(names.contains("Window wall"));
}

}  // namespace
}  // namespace scancast
