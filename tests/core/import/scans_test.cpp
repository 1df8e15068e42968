// Point clouds in every format that has them.

#include <fmt/core.h>

#include "core/scene/point_data.hpp"
#include "tests/core/import/import_test.hpp"

namespace scancast {
namespace {

using Scans = Import;
using PointColor = std::array<int, 3>;

const PointData& cloudIn(const ModelData& model) {
  if (!firstMesh(model).points) throw std::logic_error("it is not a point cloud");
  return *firstMesh(model).points;
}

PointColor colorAt(const ModelData& model, size_t point) {
  const auto& color = cloudIn(model).records()[point].color;
  return {color[0], color[1], color[2]};
}

/// Twenty lines. In the pattern, {0} counts up from 0, {1} is a coordinate and {2} an intensity.
std::string pointLines(const std::string& pattern) {
  std::string text;
  for (int point = 0; point < 20; ++point)
    text += fmt::format(fmt::runtime(pattern), point, point + 0.5, point * 7 % 20);
  return text;
}

std::string lasFile(uint8_t format, uint16_t length, size_t colorPlace, uint16_t fullColor) {
  std::string file = "LASF" + std::string(223, '\0');
  file.replace(24, 2, "\1\2");
  file.replace(94, 17,
               bytesOf<uint16_t>({227, 227 + 54 + 16, 0, 1, 0}) + bytesOf<uint8_t>({format}) +
                   bytesOf<uint16_t>({length}) + bytesOf<uint32_t>({20}));
  file.replace(131, 48, bytesOf<double>({0.01, 0.01, 0.01, 2683000, 1248000, 0}));
  file += std::string("\0\0LASF_Projection\0", 18) + bytesOf<uint16_t>({34735, 16}) + std::string(32, '\0');
  file += bytesOf<uint16_t>({1, 1, 0, 1, 3076, 0, 1, 9002});
  for (int32_t number = 0; number < 20; ++number) {
    std::string point = bytesOf<int32_t>({number, -number, 100, number});
    point.resize(length);
    if (colorPlace > 0) point.replace(colorPlace, 2, bytesOf<uint16_t>({fullColor}));
    file += point;
  }
  return file;
}

TEST_F(Scans, LasKeepsMapCoordinatesUnitsAndColoursOfEitherDepth) {
  for (const std::string& file : {lasFile(2, 26, 20, 255), lasFile(3, 40, 28, 65535), lasFile(7, 36, 30, 65535)}) {
    const ModelData model = read("a.las", file);
    EXPECT_TRUE(spans(model, {2683000, 1247999.81, 1}, {2683000.19, 1248000, 1}, 1e-6));
    EXPECT_EQ(colorAt(model, 3), (PointColor{255, 0, 0}));
    EXPECT_EQ(model.unit, 0.3048);
    EXPECT_EQ(model.up, dvec3(0, 0, 1));
    EXPECT_TRUE(refuses("a.las", file.substr(0, file.size() - 1), "19 of 20 points"));
  }
  const ModelData plain = read("a.las", lasFile(0, 20, 0, 0));
  EXPECT_FALSE(cloudIn(plain).hasColors);
  EXPECT_TRUE(cloudIn(plain).hasIntensities);
  EXPECT_EQ(cloudIn(plain).records().back().color[3], 255);
}

TEST_F(Scans, LazIsUnpackedChunkByChunk) {
  for (const std::string name : {"grid12.laz", "grid14.laz"}) {
    const ModelData model = read(name, sample(name));
    ASSERT_EQ(cloudIn(model).size(), 120'000);
    EXPECT_TRUE(spans(model, {2683000, 1248000, 412.5}, {2683099.75, 1248074.75, 412.5}, 1e-6));
    EXPECT_EQ(colorAt(model, 59'999), (PointColor{255, 0, 0}));
    EXPECT_EQ(colorAt(model, 119'999), (PointColor{0, 0, 255}));
    EXPECT_TRUE(refuses(name, sample(name).substr(0, sample(name).size() - 100), "cut off"));
  }
}

TEST_F(Scans, E57PlacesEachScanAtItsPose) {
  std::string file = sample("two_scans.e57");
  const ModelData model = read("a.e57", file);
  ASSERT_EQ(cloudIn(model).size(), 38);
  EXPECT_TRUE(spans(model, {2682999, 0, 0}, {2683018, 18, 5}));
  EXPECT_EQ(colorAt(model, 0), (PointColor{255, 0, 0}));
  EXPECT_EQ(colorAt(model, 37), (PointColor{0, 0, 255}));
  EXPECT_TRUE(refuses("a.e57", file.substr(0, 2000), "cut off"));
  ++file[200];
  EXPECT_TRUE(refuses("a.e57", file, "checksum"));
}

TEST_F(Scans, TablesAsPeopleSaveThem) {
  for (const std::string& text : {
           pointLines("{1} 2.5 3.5 200 100 50\n"),
           "20\r\n" + pointLines("{1} 2.5 3.5 -{2} 200 100 50\r\n"),
           "//X,Y,Z,R,G,B\n20\n" + pointLines("{1},2.5,3.5,200,100,50\n"),
           "\xEF\xBB\xBFScan of the hall\n\nBlue;Green;Red;Z (m);Y (m);X (m)\n" +
               pointLines("50;100;200;3,5;2,5;{0},5\n"),
           pointLines("{0},5\t2,5\t3,5\t200\t100\t50\n"),
           pointLines("\"{0},5\",\"2,5\",\"3,5\",200,100,50\n") + ",,,\n",
           pointLines("{1}, 2.5, 3.5, 200, 100, 50, 255\n"),
           pointLines("{1} 2.5 3.5 0 0 1 200 100 50\n"),
           pointLines("{1} 2.5 3.5 0.784 0.392 0.196 0 1 0\n"),
           pointLines("{0} {1} 2.5 3.5 200 100 50\n"),
           pointLines("P{0} {1} 2.5 3.5 200 100 50\n"),
       }) {
    SCOPED_TRACE(text.substr(0, 80));
    const ModelData model = read("a.xyz", text);
    EXPECT_EQ(cloudIn(model).size(), 20);
    EXPECT_TRUE(spans(model, {0.5, 2.5, 3.5}, {19.5, 2.5, 3.5}));
    EXPECT_EQ(colorAt(model, 0), (PointColor{200, 100, 50}));
  }
  const std::string scan = "20\n" + pointLines("{1} 2.5 3.5 {2}\n");
  EXPECT_EQ(cloudIn(read("a.pts", scan + scan)).size(), 40);
  EXPECT_TRUE(refuses("a.pts", scan + replaced(scan, "20\n", "21\n"), "40 of 41 points"));
  EXPECT_TRUE(refuses("a.pts", scan.substr(0, scan.size() - 6), "line 21: the file is cut off"));
  EXPECT_TRUE(refuses("a.xyz", pointLines("{1} 2.5 3.5\n") + "1 two 3\n", "line 21: \"two\" is not a number"));
}

TEST_F(Scans, AChemistsXyzIsAMolecule) {
  const ModelData model = read("water.xyz", "3\n\nO 0 0 0\nH 0.96 0 0\nH -0.24 0.93 0\n");
  EXPECT_EQ(namesOf(model), (std::vector<std::string>{"O 1", "H 2", "H 3"}));
}

TEST_F(Scans, PlyAndObjLeaveOutPointsThatAreNotNumbers) {
  const std::string header =
      "ply\nformat ascii 1.0\nelement vertex 21\nproperty float x\nproperty float y\nproperty float z\n"
      "property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n";
  for (const ModelData& model : {read("a.ply", header + "nan nan nan 0 0 0\n" + pointLines("{1} 2 3 200 100 50\n")),
                                 read("a.obj", "v nan 0 0\n" + pointLines("v {1} 2 3 200 100 50\n"))}) {
    EXPECT_EQ(cloudIn(model).size(), 20);
    EXPECT_EQ(colorAt(model, 0), (PointColor{200, 100, 50}));
    EXPECT_TRUE(warnsOf(model, "1 of its points are not finite"));
  }
  const std::string splats =
      replaced(replaced(replaced(header, "uchar red", "float f_dc_0"), "uchar green", "float f_dc_1"), "uchar blue",
               "float f_dc_2");
  const ModelData model = read("a.ply", splats + "0 0 0 2 -2 -2\n" + pointLines("{1} 2 3 0 0 0\n"));
  EXPECT_TRUE(warnsOf(model, "Gaussian splats"));
  EXPECT_EQ(colorAt(model, 0), (PointColor{255, 0, 0}));
}

}  // namespace
}  // namespace scancast
