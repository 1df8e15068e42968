// However a file was saved, it gives the picture of the clean one.

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>

#include "core/import/files/file_tree.hpp"
#include "tests/core/import/import_test.hpp"

namespace scancast {
namespace {

using Names = std::initializer_list<std::string>;
const Names kTextSamples{"ell.obj", "ell.stl", "ell.ply", "ell.gltf",  "ell.json",
                         "ell.dae", "ell.fbx", "ell.ifc", "atoms.pdb", "atoms.cif"};
const Names kEllsInDecimals{"ell.obj", "ell.stl", "ell.ply", "ell.json", "ell.dae", "ell.fbx", "ell.ifc"};

std::string widened(const std::string& ascii, size_t width, bool bigEndian) {
  std::string wide;
  for (const char letter : ascii)
    wide += bigEndian ? std::string(width - 1, '\0') + letter : letter + std::string(width - 1, '\0');
  return wide;
}

/// The sample with each of its coordinates times `scale`, plus `offset`.
std::string movedSample(const std::string& name, double scale, double offset) {
  std::string text = sample(name);
  for (const int whole : {0, 1, 2}) text = replaced(text, fmt::format("{}.5", whole), fmt::format("@{}", whole));
  for (const int whole : {0, 1, 2})
    text = replaced(text, fmt::format("@{}", whole), fmt::format("{:.9f}", (whole + 0.5) * scale + offset));
  return text;
}

class Saved : public Import {
 protected:
  void expectSame(Names names, const std::function<std::string(const std::string&)>& save) const {
    for (const std::string& name : names) {
      write("ell.mtl", sample("ell.mtl"));
      const std::string clean = appearance(read(name, sample(name)));
      write("ell.mtl", save(sample("ell.mtl")));
      EXPECT_EQ(appearance(read(name, save(sample(name)))), clean) << name;
    }
  }

  /// In each format that has textures, `written` finds the file `stored`.
  void expectFinds(const std::string& written, const std::string& stored) const {
    std::filesystem::remove_all(folder_ / "maps");
    write(stored, png());
    write("decoy/wall.png", png(3));
    write("ell.mtl", replaced(sample("ell.mtl"), "maps/wall.png", written));
    const std::string inJson = written.find('\\') == std::string::npos ? written : replaced(written, "\\", "\\\\");
    for (const ModelData& model :
         {read("ell.obj", sample("ell.obj")), read("ell.gltf", replaced(sample("ell.gltf"), "maps/wall.png", inJson)),
          read("ell.dae", replaced(sample("ell.dae"), "maps/wall.png", written))}) {
      ASSERT_TRUE(firstMaterial(model).baseColorMap.texture) << model.sources[0] << written;
      EXPECT_EQ(firstMaterial(model).baseColorMap.texture->bytes.size(), png().size());
    }
  }
};

TEST_F(Saved, EveryFormatHoldsTheSameEll) {
  for (const std::string& name : kTextSamples) {
    if (!name.starts_with("ell")) continue;
    SCOPED_TRACE(name);
    const ModelData model = read(name, sample(name));
    EXPECT_TRUE(spans(model, {0.5, 0.5, 0}, {2.5, 2.5, 0}));
    EXPECT_NEAR(areaOf(model).z, 3, 1e-5);
    EXPECT_EQ(firstMesh(model).faceCount(), name == "ell.stl" || name == "ell.gltf" || name == "ell.ifc" ? 4 : 1);
    EXPECT_NE(model.objects.at(0).name.find(name == "ell.ply" ? "ell" : "Ell"), std::string::npos);
    EXPECT_EQ(model.up, name == "ell.obj" || name == "ell.ply" || name == "ell.gltf" ? dvec3(0, 1, 0) : dvec3(0, 0, 1));
    EXPECT_EQ(model.warnings, std::vector<std::string>());
    EXPECT_EQ(read(name, sample(name), {.up = dvec3(-1, 0, 0)}).up, dvec3(-1, 0, 0));
  }
}

TEST_F(Saved, LineEndings) {
  for (const char* end : {"\r\n", "\r", "\r\r\n", "  \n\n"}) {
    expectSame(kTextSamples, [end](const std::string& text) { return replaced(text, "\n", end); });
  }
  expectSame(kTextSamples, [](const std::string& text) { return text.substr(0, text.size() - 1); });
}

TEST_F(Saved, Encodings) {
  expectSame(kTextSamples, [](const std::string& text) { return "\xEF\xBB\xBF" + text; });
  expectSame(kTextSamples, [](const std::string& text) { return "\xFF\xFE" + widened(text, 2, false); });
  expectSame(kTextSamples, [](const std::string& text) { return "\xFE\xFF" + widened(text, 2, true); });
  expectSame(kTextSamples, [](const std::string& text) { return widened(text, 2, false); });
  expectSame(kTextSamples,
             [](const std::string& text) { return std::string("\xFF\xFE\0\0", 4) + widened(text, 4, false); });
}

TEST_F(Saved, NamesInAWindowsCodePage) {
  for (const std::string& name : Names{"ell.obj", "ell.stl", "ell.gltf", "ell.json", "ell.dae", "ell.fbx"}) {
    EXPECT_EQ(read(name, replaced(sample(name), "Ell", "Caf\xE9 \x80")).objects[0].name, "Café €") << name;
  }
}

TEST_F(Saved, TabsContinuedLinesAndDecimalCommas) {
  expectSame({"ell.obj", "ell.stl", "ell.ply", "ell.gltf", "ell.json", "ell.dae", "atoms.cif"},
             [](const std::string& text) { return replaced(text, " ", "\t"); });
  expectSame({"ell.obj", "ell.stl", "ell.ply"},
             [](const std::string& text) { return replaced(text, ".5 ", ".5 \\\r\n "); });
  expectSame({"ell.obj", "ell.stl", "ell.ply", "ell.dae", "atoms.pdb", "atoms.cif"},
             [](const std::string& text) { return replaced(text, ".5", ",5"); });
  for (const std::string& name : Names{"ell.json", "ell.fbx", "ell.ifc"})
    EXPECT_TRUE(refuses(name, replaced(sample(name), ".5", ",5"), "comma"));
}

TEST_F(Saved, NoBreakSpaces) {
  expectSame({"ell.obj", "ell.stl", "ell.ply", "atoms.pdb"},
             [](const std::string& text) { return replaced(text, " ", "\u00A0"); });
}

TEST_F(Saved, CapitalExtensionsAndGzip) {
  for (const std::string& name : kTextSamples) {
    const std::string text = sample(name), clean = appearance(read(name, text));
    std::string capitals = name;
    for (char& letter : capitals) letter = static_cast<char>(std::toupper(letter));
    EXPECT_EQ(appearance(read(capitals, text)), clean);
    gzFile packed = gzopen((folder_ / (name + ".gz")).c_str(), "wb");
    gzwrite(packed, text.data(), text.size());
    gzclose(packed);
    EXPECT_EQ(appearance(importModel(folder_ / (name + ".gz"))), clean);
  }
}

TEST_F(Saved, SurveyCoordinatesStayExact) {
  constexpr double kFar = 2683000.37;
  for (const std::string& name : kEllsInDecimals) {
    const ModelData model = read(name, movedSample(name, 1, kFar));
    EXPECT_TRUE(spans(model, {kFar + 0.5, kFar + 0.5, 0}, {kFar + 2.5, kFar + 2.5, 0}, 1e-4)) << name;
    EXPECT_EQ(model.warnings, std::vector<std::string>());
  }
}

TEST_F(Saved, SurveyCoordinatesThatCannotBeKeptAreAWarning) {
  const std::string scaled =
      replaced(movedSample("ell.dae", 1, 2683000.37), "<instance_geometry", "<scale>2 2 2</scale><instance_geometry");
  EXPECT_TRUE(warnsOf(read("far.dae", scaled), "far from the origin"));
}

TEST_F(Saved, TinyAndVastModels) {
  for (const std::string& name : kEllsInDecimals) {
    for (const double scale : {1e-6, 1e5}) {
      if (name == "ell.ifc" && scale < 1) continue;  // Its points lie within the file's own tolerance.
      const ModelData model = read(name, movedSample(name, scale, 0));
      EXPECT_NEAR(areaOf(model).z / (scale * scale), 3, 1e-4) << name;
    }
  }
}

TEST_F(Saved, TextureNames) {
  expectFinds("maps\\wall.png", "maps/wall.png");
  expectFinds("Maps/WALL.PNG", "maps/wall.png");
  expectFinds("C:\\Users\\someone\\maps\\wall.png", "maps/wall.png");
  expectFinds("file:///home/someone/maps/wall.png", "maps/wall.png");
  expectFinds("maps/old wall.png", "maps/old wall.png");
  expectFinds("'maps/old wall.png'", "maps/old wall.png");
  expectFinds("maps/old%20wall.png", "maps/old wall.png");
  expectFinds("stone.png", "maps/deep/stone.png");
  expectFinds(
      "maps/fa\xE7"
      "ade.png",
      "maps/façade.png");
  expectFinds("maps/FAÇADE.png", "maps/fac\u0327ade.png");
  expectFinds("maps/\xF1\xF2\xE5\xED\xE0.png", "maps/стена.png");
}

TEST_F(Saved, MissingSideFilesAreWarnings) {
  for (const std::string& name : Names{"ell.obj", "ell.gltf", "ell.dae"}) {
    write("maps/wall.png", "not a picture");
    EXPECT_TRUE(warnsOf(read(name, sample(name)), "\"wall.png\" is left out: it is broken"));
    write("maps/wall.png", png(16385));
    EXPECT_TRUE(warnsOf(read(name, sample(name)), "exceed the limit"));
    std::filesystem::remove(folder_ / "maps/wall.png");
    const ModelData model = read(name, sample(name));
    EXPECT_TRUE(warnsOf(model, "maps/wall.png"));
    EXPECT_EQ(model.sources.back(), folder_ / "maps/wall.png");
    EXPECT_NEAR(areaOf(model).z, 3, 1e-5);
  }
  EXPECT_TRUE(warnsOf(read("lost.obj", replaced(sample("ell.obj"), "ell.mtl", "gone away.mtl")),
                      "\"gone away.mtl\" is missing"));
}

TEST_F(Saved, NothingOutsideTheRootIsRead) {
  write("upload/ell.mtl", "");
  std::filesystem::create_symlink(folder_ / "maps/wall.png", folder_ / "upload/link.png");
  std::filesystem::create_directory_symlink(folder_ / "maps", folder_ / "upload/linked");
  for (const std::string& path : Names{"../maps/wall.png", folder_ / "maps/wall.png", "link.png", "linked/wall.png"}) {
    write("upload/ell.mtl", replaced(sample("ell.mtl"), "maps/wall.png", path));
    for (const std::string& name : Names{"ell.obj", "ell.gltf", "ell.dae"}) {
      const std::string text = name == "ell.obj" ? sample(name) : replaced(sample(name), "maps/wall.png", path);
      EXPECT_TRUE(firstMaterial(read("upload/" + name, text)).baseColorMap.texture) << name << path;
      EXPECT_FALSE(firstMaterial(read("upload/" + name, text, {.root = folder_ / "upload"})).baseColorMap.texture)
          << name << path;
    }
  }
}

TEST_F(Saved, ZipWithSideFiles) {
  const std::string clean = appearance(read("ell.obj", sample("ell.obj")));
  const std::string archive = importing::makeZip({{"__MACOSX/house/._ell.obj", "junk"},
                                                  {"notes.json", "{}"},
                                                  {"house\\source\\ell.obj", sample("ell.obj")},
                                                  {"house/source/ELL.mtl", sample("ell.mtl")},
                                                  {"house/pictures/wall.png", png()}});
  EXPECT_EQ(appearance(read("house.zip", archive)), clean);
  // The files beside an archive are not its own.
  EXPECT_TRUE(warnsOf(read("bare.zip", importing::makeZip({{"ell.obj", sample("ell.obj")}})), "ell.mtl"));
  EXPECT_TRUE(warnsOf(read("two.zip", importing::makeZip({{"a.stl", sample("ell.stl")}, {"b.stl", sample("ell.stl")}})),
                      "only \"a.stl\""));
}

TEST_F(Saved, LongLoadsTellTheirProgress) {
  std::vector<double> shares;
  read("long.obj", std::string(200'000, '\n') + sample("ell.obj"),
       {.progress = [&](std::string_view, double share) { shares.push_back(share); }});
  EXPECT_GE(shares.size(), 5);
  EXPECT_TRUE(std::ranges::is_sorted(shares));
  EXPECT_EQ(shares.back(), 1);
}

}  // namespace
}  // namespace scancast
