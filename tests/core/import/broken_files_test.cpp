#include "core/error.hpp"
#include "core/import/files/file_tree.hpp"
#include "tests/core/import/import_test.hpp"

namespace scancast {
namespace {

class Broken : public Import {
 protected:
  void expectRefusal(const std::string& name, const std::string& from, const std::string& to,
                     const std::string& cause) const {
    EXPECT_TRUE(refuses(name, replaced(sample(name), from, to), cause)) << name << ": " << to;
  }
};

TEST_F(Broken, EmptyAndMislabelled) {
  for (const std::string extension : {"obj", "stl", "ply", "gltf", "glb", "json", "dae", "fbx", "ifc", "3ds", "3mf",
                                      "pdb", "cif", "zip", "step", "3dm", "las", "e57", "xyz"}) {
    EXPECT_TRUE(refuses("model." + extension, "", "empty"));
    EXPECT_TRUE(refuses("model." + extension, "<!DOCTYPE html><title>Not found</title>", "web page"));
    EXPECT_TRUE(refuses("model." + extension, "version https://git-lfs.github.com/spec/v1\n", "Git LFS"));
    EXPECT_TRUE(refuses("model." + extension, "Dear all,\nthe model follows tomorrow.\n", ""));
  }
  EXPECT_TRUE(refuses("model.obj", sample("ell.stl"), ".stl"));
  EXPECT_TRUE(refuses("model.stl", sample("ell.obj"), "not STL"));
  EXPECT_TRUE(refuses("model.gltf", sample("ell.json"), "not glTF"));
  EXPECT_TRUE(refuses("model.blend", "BLENDER-v300", ".glb"));
  EXPECT_THROW(importModel(folder_ / "absent.obj"), Error);
  EXPECT_THROW(importModel(folder_ / "absent"), Error);
  EXPECT_THROW(importModel(folder_), Error);
}

TEST_F(Broken, CutOff) {
  const auto upTo = [](const std::string& name, const std::string& end) {
    return sample(name).substr(0, sample(name).find(end) + end.size());
  };
  EXPECT_TRUE(refuses("ell.obj", upTo("ell.obj", "v 2.5 1."), "line 6"));
  EXPECT_TRUE(refuses("ell.obj", upTo("ell.obj", "vt 1 0\n"), "cut off"));
  EXPECT_TRUE(refuses("ell.obj", upTo("ell.obj", "2/2/1"), "line 18"));
  EXPECT_TRUE(refuses("ell.obj", upTo("ell.obj", "4/4"), "line 18"));
  EXPECT_TRUE(refuses("ell.stl", upTo("ell.stl", "endfacet\n"), "line 8"));
  EXPECT_TRUE(refuses("ell.ply", upTo("ell.ply", "6 0 1 2"), "line 19"));
  EXPECT_TRUE(refuses("ell.gltf", upTo("ell.gltf", "\"Ell\""), "line 4"));
  EXPECT_TRUE(refuses("ell.json", upTo("ell.json", "\"Ell\""), "line 5"));
  EXPECT_TRUE(refuses("atoms.pdb", upTo("atoms.pdb", "6.5"), "line 4"));
  EXPECT_TRUE(refuses("atoms.cif", upTo("atoms.cif", "6.5"), "line"));
  EXPECT_TRUE(refuses("ell.dae", upTo("ell.dae", "<p>0 1"), "cut off"));
  EXPECT_TRUE(refuses("ell.fbx", upTo("ell.fbx", "a: 0,1"), "cut off"));
  EXPECT_TRUE(refuses("ell.ifc", upTo("ell.ifc", ".FLOOR.);"), "cut off"));
  EXPECT_TRUE(refuses("ell.zip", importing::makeZip({{"ell.stl", sample("ell.stl")}}).substr(0, 99), "cut off"));
}

TEST_F(Broken, IndicesOutOfRange) {
  expectRefusal("ell.obj", "6/6/1", "7/6/1", "line 18: index 7");
  expectRefusal("ell.obj", "6/6/1", "6/7/1", "line 18: index 7");
  expectRefusal("ell.obj", "6/6/1", "6/6/2", "line 18: index 2");
  expectRefusal("ell.obj", "6/6/1", "0/6/1", "line 18: index 0");
  expectRefusal("ell.obj", "6/6/1", "-7/6/1", "line 18: index -7");
  expectRefusal("ell.obj", "6/6/1", "4294967297/6/1", "line 18");
  expectRefusal("ell.ply", "4 5\n", "4 6\n", "line 19: index 6");
  expectRefusal("ell.json", "4, 5]", "4, 6]", "index 6");
  expectRefusal("ell.gltf", "\"count\": 6", "\"count\": 5", "index 5");
  expectRefusal("ell.gltf", "\"count\": 6", "\"count\": 7", "does not fit");
  expectRefusal("ell.gltf", "\"mesh\": 0", "\"mesh\": 1", "index 1");
  expectRefusal("ell.dae", "4 5</p>", "4 6</p>", "index");
  expectRefusal("ell.fbx", "4,-6", "4,-7", "out of range");
}

TEST_F(Broken, NotANumber) {
  expectRefusal("ell.obj", "v 2.5 1.5", "v nan 1.5", "line 6");
  expectRefusal("ell.obj", "v 2.5 1.5", "v -1.#IND 1.5", "line 6");
  expectRefusal("ell.stl", "2.5 0.5", "inf 0.5", "line 5");
  expectRefusal("ell.ply", "2.5 1.5", "nan 1.5", "line 15");
  expectRefusal("ell.json", "2.5, 1.5", "NaN, 1.5", "line 15");
  expectRefusal("ell.dae", "2.5 1.5", "NaN 1.5", "not a finite number");
  expectRefusal("atoms.pdb", "6.500", "  nan", "line 4");
  expectRefusal("atoms.cif", "6.5", "nan", "atom 4");

  const ModelData mended = read("ell.obj", sample("ell.obj") + "vn nan 0 0\nf 1//2 2//1 3//1\n");
  EXPECT_TRUE(warnsOf(mended, "not finite"));
  for (const vec3& normal : firstMesh(mended).normals) EXPECT_EQ(normal, vec3(0, 0, 1));
}

TEST_F(Broken, NodeCycles) {
  expectRefusal("ell.gltf", "\"mesh\": 0}", "\"mesh\": 0, \"children\": [1]}, {\"children\": [0]}", "cycle");
  expectRefusal("ell.dae", "</node>", "<instance_node url=\"#first\"/></node>", "cycle");
}

TEST_F(Broken, BeyondTheLimits) {
  std::filesystem::resize_file(write("vast.obj", ""), (uint64_t{8} << 30) + 1);
  EXPECT_THROW(importModel(folder_ / "vast.obj"), Error);
  expectRefusal("ell.ply", "face 1", "face 250000001", "limit");
  expectRefusal("ell.ply", "vertex 6", "vertex 500000000", "cut off");
  EXPECT_TRUE(refuses("deep.json", "{\"a\":" + std::string(1001, '['), "nesting"));

  const auto chain = [](int length, int fanOut) {
    std::string nodes;
    for (int node = 1; node <= length; ++node) {
      nodes += "{\"children\": [" + std::to_string(node) + (fanOut > 1 ? "," + std::to_string(node) : "") + "]},";
    }
    return nodes + "{\"name\"";
  };
  expectRefusal("ell.gltf", "{\"name\"", chain(1001, 1), "levels of nodes");
  expectRefusal("ell.gltf", "{\"name\"", chain(40, 2), "uses of nodes");

  // The size that an archive declares for a file is 24 bytes into its directory entry.
  std::string bomb = importing::makeZip({{"ell.stl", sample("ell.stl")}});
  bomb.replace(bomb.find("PK\x01\x02") + 24, 4, bytesOf<uint32_t>({1 << 30}));
  EXPECT_TRUE(refuses("bomb.zip", bomb, "unpacked bytes"));
  EXPECT_TRUE(refuses("bomb.3mf", bomb, "unpacked bytes"));
}

TEST_F(Broken, UnsupportedVersionsAndExtensionsAreNamed) {
  expectRefusal("ell.gltf", "\"scenes\"", R"("extensionsRequired": ["EXT_texture_avif"], "scenes")",
                "EXT_texture_avif");
  expectRefusal("ell.gltf", "2.0", "1.0", "version \"1.0\"");
  expectRefusal("ell.json", "2.0", "0.9", "version \"0.9\"");
  EXPECT_TRUE(refuses("letters.zip", importing::makeZip({{"letter.txt", "Dear all"}}), "holds no model"));
  expectRefusal("ell.fbx", "7400", "6100", "FBX 6.1");
}

TEST_F(Broken, FormatsThatAreNotReadAreNamedWithAWayToConvertThem) {
  EXPECT_TRUE(refuses("house.RVT", "bytes", "a Revit file, which Scancast does not read; export it from Revit as IFC"));
  EXPECT_TRUE(refuses("house.zip", importing::makeZip({{"house.skp", "bytes"}}), "SketchUp"));
  EXPECT_TRUE(refuses("town.xml", R"(<CityModel xmlns="http://www.opengis.net/citygml/2.0"/>)", "citygml-tools"));
}

TEST_F(Broken, ATextureThatCannotBeDecodedIsAWarning) {
  write("maps/wall.png", png().substr(0, png().size() - 20));
  const ModelData model = read("ell.obj", sample("ell.obj"));
  EXPECT_TRUE(warnsOf(model, "\"wall.png\" is left out"));
  EXPECT_FALSE(firstMaterial(model).baseColorMap.texture);
}

}  // namespace
}  // namespace scancast
