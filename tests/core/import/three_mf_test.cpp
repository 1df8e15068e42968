// 3MF: its parts, materials, and what slicers add.

#include "core/import/files/file_tree.hpp"
#include "tests/core/import/import_test.hpp"

namespace scancast {
namespace {

class ThreeMf : public Import {
 protected:
  using Files = std::vector<std::pair<std::string, std::string>>;
  using Names = std::vector<std::string>;

  static std::string mesh(const std::string& attributes,
                          const std::string& triangles = R"(<triangle v1="0" v2="1" v3="2"/>)") {
    return "<object " + attributes + R"(><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/>
      <vertex x="0" y="2" z="3"/></vertices><triangles>)" +
           triangles + "</triangles></mesh></object>";
  }

  static std::string part(const std::string& resources) {
    return R"(<model unit="inch"><resources>)" + resources +
           R"(</resources><build><item objectid="1"/></build></model>)";
  }

  ModelData open(const std::string& resources, Files files = {}) const {
    files.emplace_back("3D/main.model", part(resources));
    files.emplace_back("Metadata/thumbnail.png", png());
    files.emplace_back("_rels/.rels", R"(<Relationships>
      <Relationship Target="/Metadata/thumbnail.png" Type="http://schemas.openxmlformats.org/package/2006/relationships/metadata/thumbnail"/>
      <Relationship Target="/3D/main.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>)");
    return read("a.3mf", importing::makeZip(files));
  }
};

TEST_F(ThreeMf, ColourGroupsBaseMaterialsAndTextures) {
  const ModelData model =
      open(R"(<m:colorgroup id="2"><m:color color="#FF0000"/><m:color color="#0000FFFF"/></m:colorgroup>
    <basematerials id="3"><base displaycolor="#00FF0080"/></basematerials><m:texture2d id="4" path="/3D/wall.png"/>
    <m:texture2dgroup id="5" texid="4"><m:tex2coord u="0.5" v="0.25"/></m:texture2dgroup>)" +
               mesh(R"(id="1" name="Sail" pid="2" pindex="0")", R"(<triangle v1="0" v2="1" v3="2" p2="1"/>
    <triangle v1="0" v2="1" v3="2" pid="3" p1="0"/><triangle v1="0" v2="1" v3="2" pid="5" p1="0"/>)"),
           {{"3D/wall.png", png()}});
  EXPECT_EQ(namesOf(model), Names{"Sail"});
  EXPECT_EQ(model.unit, 0.0254);
  const std::vector<PartData>& parts = model.objects.at(0).parts;
  ASSERT_EQ(parts.size(), 3);
  EXPECT_EQ(firstMesh(model).colors, (std::vector<vec4>{{1, 0, 0, 1}, {0, 0, 1, 1}, {1, 0, 0, 1}}));
  EXPECT_EQ(model.materials[parts[1].material].baseColor, vec4(0, 1, 0, 128 / 255.0F));
  EXPECT_TRUE(model.materials[parts[2].material].baseColorMap.texture);
  EXPECT_EQ(model.meshes[parts[2].mesh].uvs[0].at(0), vec2(0.5, 0.75));
}

TEST_F(ThreeMf, BambuStudioKeepsPartsAndNamesBesideTheModel) {
  const ModelData model =
      open(R"(<object id="1"><components>
      <component p:path="/3D/parts.model" objectid="1" transform="1 0 0 0 1 0 0 0 1 5 0 0"/>
      <component p:path="/3D/parts.model" objectid="2"/></components></object>)",
           {{"3D/parts.model", part(mesh(R"(id="1")") + mesh(R"(id="2")"))},
            {"Metadata/model_settings.config", R"(<config><object id="1"><metadata key="name" value="Boat"/>
       <part id="1" subtype="normal_part"><metadata key="name" value="Sail"/></part><part id="2" subtype="negative_part"/></object></config>)"}});
  EXPECT_EQ(namesOf(model), Names{"Sail"});
  EXPECT_EQ(pathOf(model, model.objects.at(0)), Names{"Boat"});
  EXPECT_TRUE(spans(model, {5, 0, 0}, {6, 2, 3}));
  EXPECT_EQ(model.formerNames, (Names{"Object_3", "Object_4"}));
}

TEST_F(ThreeMf, PrusaSlicerKeepsVolumesAsRangesOfTriangles) {
  const std::string triangle = R"(<triangle v1="0" v2="1" v3="2"/>)";
  const ModelData model =
      open(mesh(R"(id="1")", triangle + triangle + triangle),
           {{"Metadata/Slic3r_PE_model.config", R"(<config><object id="1"><metadata key="name" value="Boat"/>
       <volume firstid="0" lastid="0"><metadata key="name" value="Hull"/></volume>
       <volume firstid="1" lastid="1"><metadata key="volume_type" value="ParameterModifier"/></volume>
       <volume firstid="2" lastid="2"><metadata key="name" value="Sail"/></volume></object></config>)"}});
  EXPECT_EQ(namesOf(model), (Names{"Hull", "Sail"}));
  EXPECT_EQ(firstMesh(model).faceCount(), 1);
  EXPECT_EQ(model.objects.at(1).former, model.objects[0].former);
}

}  // namespace
}  // namespace scancast
