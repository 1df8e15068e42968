// OBJ, STL and PLY.

#include "tests/core/import/import_test.hpp"

namespace scancast {
namespace {

using Obj = Import;
using Stl = Import;
using Ply = Import;

const std::string kRoof = "v 0 0 0\nv 0 0 1\nv 1 1 0\nv 1 1 1\nv 2 0 0\n";

TEST_F(Obj, NegativeIndicesAndRepeatedCorners) {
  const std::string text = sample("ell.obj");
  EXPECT_EQ(appearance(read("a.obj", replaced(text, "5/5/1 6/6/1", "-2/-2/-1 -1/-1/-1 # back"))),
            appearance(read("b.obj", text)));
  const ModelData repeated = read("c.obj", replaced(text, "6/6/1", "6/6/1 6/6/1 1/1/1"));
  EXPECT_EQ(areaOf(repeated).z, 3);
  EXPECT_EQ(firstMesh(repeated).positions.size(), 6);
}

TEST_F(Obj, ColoursAreSrgbAndTexturesRunUpwards) {
  const ModelData model = read("ell.obj", sample("ell.obj"));
  EXPECT_NEAR(firstMaterial(model).baseColor.r, 0.214, 1e-3);
  EXPECT_TRUE(firstMaterial(model).multipliesAsStored);
  EXPECT_EQ(firstMesh(model).uvs[0][0], vec2(0, 1));
  EXPECT_EQ(firstMesh(read("a.obj", "v 0 0 0 255 0 0\nv 1 0 0 0 255 0\nv 0 1 0\nf 1 2 3\n")).colors,
            (std::vector<vec4>{{1, 0, 0, 1}, {0, 1, 0, 1}, {1, 1, 1, 1}}));
}

TEST_F(Obj, OptionsBeforeATextureName) {
  write("maps/2 walls.png", png());
  write("ell.mtl", "newmtl brick\nmap_Kd -bm 1 -s 2 4 -o 0.5 0.25 0 -clamp on -mm 0 1 \"maps/2 walls.png\"\n");
  const TextureUse map = firstMaterial(read("ell.obj", sample("ell.obj"))).baseColorMap;
  EXPECT_TRUE(map.texture);
  EXPECT_EQ(map.wrapU, Wrap::Clamp);
  // The file's (0, 0), stored as (0, 1), goes to its (0.5, 0.25).
  EXPECT_EQ(vec2(glm::dot(map.uRow, {0, 1, 1}), glm::dot(map.vRow, {0, 1, 1})), vec2(0.5, 0.75));
  EXPECT_EQ(vec2(map.uRow.x, map.vRow.y), vec2(2, 4));
}

TEST_F(Obj, MaterialFilesAndNamesWithSpaces) {
  write("my model.mtl", "newmtl Material #1\nKd 1 0 0\nnewmtl Material #2\nKd 0 1 0\n");
  for (const char* list : {"my model.mtl", "\"my model.mtl\"", "ell.mtl my model.mtl", "my model.mtl # colours"}) {
    const ModelData model = read("a.obj", kRoof + "usemtl Material #2\nf 1 2 3\nmtllib " + list);
    EXPECT_EQ(firstMaterial(model).baseColor, vec4(0, 1, 0, 1)) << list;
  }
  EXPECT_TRUE(warnsOf(read("a.obj", kRoof + "mtllib ell.mtl\nusemtl slate\nf 1 2 3\n"), "\"slate\" is not defined"));
}

TEST_F(Obj, Transparency) {
  write("hard.png", png(2, 0));
  write("soft.png", png(2, 128));
  const auto materialOf = [&](const std::string& lines) {
    write("ell.mtl", "newmtl brick\n" + lines);
    return firstMaterial(read("ell.obj", sample("ell.obj")));
  };
  EXPECT_EQ(materialOf("d 0.25\nTr 0.25").baseColor.a, 0.25);
  EXPECT_EQ(materialOf("Tr 0.25").baseColor.a, 0.75);
  EXPECT_EQ(materialOf("Tr 1").alphaMode, AlphaMode::Opaque);
  EXPECT_EQ(materialOf("map_d hard.png").alphaMode, AlphaMode::Mask);
  EXPECT_EQ(materialOf("map_d soft.png").alphaMode, AlphaMode::Blend);
}

TEST_F(Obj, SmoothingGroups) {
  EXPECT_TRUE(firstMesh(read("a.obj", kRoof + "s off\nf 1 4 3\nf 3 4 5\n")).normals.empty());
  const MeshData smooth = firstMesh(read("a.obj", kRoof + "s 1\nf 1 4 3\nf 3 4 5\n"));
  ASSERT_EQ(smooth.normals.size(), 4);
  EXPECT_EQ(smooth.normals[1], vec3(0, 1, 0));
  EXPECT_EQ(firstMesh(read("a.obj", kRoof + "s 1\nf 1 4 3\ns 2\nf 3 4 5\n")).normals.size(), 6);
}

TEST_F(Obj, ObjectsOrElseGroups) {
  const ModelData groups = read("a.obj", kRoof + "g west side\nf 1 4 3\ng east\nf 3 4 5\ng west side\nf 1 2 4\n");
  ASSERT_EQ(groups.objects.size(), 2);
  EXPECT_EQ(groups.objects[0].name, "west side");
  EXPECT_EQ(firstMesh(groups).faceCount(), 2);
  const ModelData objects = read("a.obj", kRoof + "o roof\ng a\nf 1 4 3\ng b\nf 3 4 5\no gable\nf 1 3 5\n");
  ASSERT_EQ(objects.objects.size(), 2);
  EXPECT_EQ(objects.objects[1].name, "gable");
}

TEST_F(Obj, VertexColoursWhereverToolsPutThem) {
  const std::string plain = "v 0 0 0\nv 1 0 0\nv 0 1 0\n", face = "f 1 2 3\n";
  write("black.mtl", "newmtl black\nKd 0 0 0\n");
  const std::vector<std::string> files{
      plain + "#MRGB ffff0000ff00ff00\n#MRGB ff0000ff\n" + face, plain + "vc 1 0 0\nvc 0 1 0\nvc 0 0 1\n" + face,
      plain + "vc 0 0 255\nvc 0 255 0\nvc 255 0 0\nf 1///3 2///2 3///1\n",
      "v 0 0 0 1 1 0 0\nv 1 0 0 1 0 1 0\nv 0 1 0 1 0 0 1\n" + face,
      "mtllib black.mtl\nusemtl black\nv 0 0 0 1 0 0 1\nv 1 0 0 0 1 0 1\nv 0 1 0 0 0 1 1\n" + face};
  for (const std::string& text : files) {
    const ModelData model = read("a.obj", text);
    EXPECT_EQ(firstMesh(model).colors, (std::vector<vec4>{{1, 0, 0, 1}, {0, 1, 0, 1}, {0, 0, 1, 1}})) << text;
    EXPECT_EQ(firstMaterial(model).baseColor, vec4(1));
  }
}

TEST_F(Obj, GroupsLieInTheirObject) {
  const ModelData model = read("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\no Boat\ng Sail\nf 1 2 3\n");
  EXPECT_EQ(pathOf(model, model.objects.at(0)), std::vector<std::string>{"Boat"});
}

TEST_F(Obj, TexturesInASiblingFolder) {
  write("robot/materials/textures/wall.png", png());
  write("robot/meshes/ell.mtl", sample("ell.mtl"));
  EXPECT_TRUE(firstMaterial(read("robot/meshes/ell.obj", sample("ell.obj"))).baseColorMap.texture);
}

TEST_F(Obj, LinesAndPointsAreThinSolids) {
  const ModelData model = read("a.obj", "v 0 0 0\nv 500 0 0\nv 1000 0 0\nl 1 2 3\np 2\n");
  EXPECT_EQ(firstMesh(model).faceCount(), 6);
  EXPECT_TRUE(spans(model, {0, -3.33, -3.33}, {1000, 3.33, 3.33}, 0.1));
}

std::string binaryStl(std::string header, uint16_t attribute) {
  header.resize(80, ' ');
  return header + bytesOf<uint32_t>({1}) + bytesOf<float>({0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 2, 0}) +
         bytesOf<uint16_t>({attribute});
}

TEST_F(Stl, BinaryMayStartWithSolid) {
  const std::string file = binaryStl("solid exported", 0);
  EXPECT_EQ(areaOf(read("a.stl", file)), dvec3(0, 0, 2));
  EXPECT_EQ(areaOf(read("a.stl", file + "\r\n")), dvec3(0, 0, 2));
  EXPECT_EQ(areaOf(read("a.stl", std::string(84, '\0') + file.substr(84))), dvec3(0, 0, 2));
  EXPECT_TRUE(firstMesh(read("a.stl", file)).colors.empty());
  EXPECT_TRUE(refuses("a.stl", file.substr(0, 120), "0 of 1 triangles"));
}

TEST_F(Stl, BothConventionsOfColour) {
  EXPECT_EQ(firstMesh(read("a.stl", binaryStl("", 0x801F))).colors.at(0), vec4(0, 0, 1, 1));
  EXPECT_EQ(firstMesh(read("a.stl", binaryStl("COLOR=\xFF\xFF\xFF\xFF", 0x001F))).colors.at(0), vec4(1, 0, 0, 1));
}

TEST_F(Stl, EachSolidIsAnObject) {
  const ModelData model = read("a.stl", sample("ell.stl") + replaced(sample("ell.stl"), "Ell", "Other ell"));
  ASSERT_EQ(model.objects.size(), 2);
  EXPECT_EQ(model.objects[1].name, "Other ell");
}

std::string plyHeader(const std::string& format, const std::string& more) {
  return "ply\nformat " + format + " 1.0\nelement vertex 4\nproperty uchar x\nproperty uchar y\nproperty uchar z\n" +
         more + "end_header\n";
}
const std::string kPlySquare = "0 0 0\n1 0 0\n0 1 0\n1 1 0\n";

TEST_F(Ply, BinaryInEitherByteOrder) {
  const std::string faces = "element face 1\nproperty list uchar ushort vertex_index\n";
  const std::string square = bytesOf<uint8_t>({10, 0, 0, 13, 0, 0, 10, 1, 0, 13, 1, 0, 4});
  const std::string little =
      plyHeader("binary_little_endian", faces) + square + bytesOf<uint8_t>({0, 0, 1, 0, 3, 0, 2, 0});
  EXPECT_EQ(areaOf(read("a.ply", little)).z, 3);
  EXPECT_EQ(
      areaOf(read("a.ply", plyHeader("binary_big_endian", faces) + square + bytesOf<uint8_t>({0, 0, 0, 1, 0, 3, 0, 2})))
          .z,
      3);
  EXPECT_TRUE(refuses("a.ply", little.substr(0, little.size() - 1), "cut off"));
}

TEST_F(Ply, VertexColours) {
  const vec4 color = firstMesh(read("ell.ply", sample("ell.ply"))).colors.at(0);
  EXPECT_LT(glm::distance(color, vec4(1, 0.216, 0, 1)), 1e-3);
}

TEST_F(Ply, TriangleStrips) {
  const std::string header = plyHeader("ascii", "element tristrips 1\nproperty list int int vertex_indices\n");
  EXPECT_EQ(areaOf(read("a.ply", header + kPlySquare + "8 0 1 2 3 -1 0 1 2\n")).z, 1.5);
}

TEST_F(Ply, TextureCoordinatesOfFaces) {
  const std::string header = plyHeader("ascii",
                                       "comment TextureFile maps/wall.png\nelement face 1\nproperty list uchar int "
                                       "vertex_indices\nproperty list uchar float texcoord\n");
  const ModelData model = read("a.ply", header + kPlySquare + "3 0 1 2 6 0 0 1 0 0 0.25\n");
  EXPECT_TRUE(firstMaterial(model).baseColorMap.texture);
  EXPECT_EQ(firstMesh(model).uvs[0].at(2), vec2(0, 0.75));
}

TEST_F(Ply, FacesMayComeBeforeVertices) {
  const ModelData model = read("a.ply",
                               "ply\nformat ascii 1.0\nelement face 1\nproperty list uchar int vertex_indices\n"
                               "element vertex 3\nproperty float x\nproperty float y\nproperty float z\nend_header\n3 "
                               "0 1 2\n0 0 0\n2 0 0\n0 3 0\n");
  EXPECT_EQ(areaOf(model), dvec3(0, 0, 3));
}

TEST_F(Ply, AFewPointsAreMarks) {
  EXPECT_EQ(firstMesh(read("a.ply", plyHeader("ascii", "") + kPlySquare)).faceCount(), 16);
}

}  // namespace
}  // namespace scancast
