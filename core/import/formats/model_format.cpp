#include "core/import/formats/model_format.hpp"

#include "core/import/files/text.hpp"

namespace scancast::importing {
namespace {

struct Signature {
  std::string_view start;    ///< In lower case.
  std::string_view content;  ///< What such a file is.
  std::string_view formats;  ///< The names of those that may start so.
};

constexpr std::array kSignatures{
    Signature{"<!doctype html", "a web page"},
    Signature{"<html", "a web page"},
    Signature{"version https://git-lfs", "a Git LFS pointer to a file that was not downloaded"},
    Signature{"%pdf-", "a PDF document"},
    Signature{"\x89png", "a PNG picture"},
    Signature{"\xFF\xD8\xFF", "a JPEG picture"},
    Signature{"rar!\x1A", "a RAR archive"},
    Signature{"7z\xBC\xAF", "a 7z archive"},
    Signature{"blender-v", "a Blender file"},
    Signature{"pk\x03\x04", "a zip archive", "zip 3MF"},
    Signature{"gltf\x02", "a .glb file", "glTF"},
    Signature{"kaydara fbx", "an .fbx file", "FBX"},
    Signature{"; fbx", "an .fbx file", "FBX"},
    Signature{"iso-10303-21", "an .ifc or STEP file", "IFC STEP"},
    Signature{"lasf", "a .las or .laz file", "LAS"},
    Signature{"astm-e57", "an .e57 file", "E57"},
    Signature{"3d geometry file format", "a .3dm file", "Rhino"},
    Signature{"ply\n", "a .ply file", "PLY"},
    Signature{"ply\r", "a .ply file", "PLY"},
    Signature{"solid", "an .stl file", "STL"},
    Signature{"<?xml", "an XML file", "Collada"},
    Signature{"{", "a JSON file", "glTF CityJSON STL"},
};

struct ForeignFormat {
  std::string_view extensions, name, advice;
};

constexpr std::array kForeignFormats{
    ForeignFormat{".rvt .rfa .rte ", "a Revit file", "export it from Revit as IFC"},
    ForeignFormat{".pln .pla ", "an Archicad file", "save it from Archicad as IFC"},
    ForeignFormat{".nwd .nwc .nwf ", "a Navisworks file", "export it from Navisworks as FBX"},
    ForeignFormat{".skp ", "a SketchUp file", "export it from SketchUp as Collada, glTF or IFC"},
    ForeignFormat{".dwg .dxf .dgn ", "a DWG, DXF or DGN drawing",
                  "export its 3D model from your CAD program as IFC, STEP or FBX"},
    ForeignFormat{".usdz .usd .usda .usdc ", "a USD or USDZ file", "import it into Blender, and export it as glTF"},
    ForeignFormat{".blend ", "a Blender file", "export it from Blender as glTF (.glb)"},
    ForeignFormat{".max .ma .mb .c4d ", "a 3ds Max, Maya or Cinema 4D file", "export it as FBX or glTF"},
    ForeignFormat{".gml .citygml ", "CityGML", "convert it to CityJSON with \"citygml-tools to-cityjson\""},
    ForeignFormat{".ifcxml ", "ifcXML", "save it as .ifc, in the STEP encoding"},
    ForeignFormat{".sldprt .sldasm .ipt .iam .catpart .catproduct .f3d .fcstd .x_t .x_b .sat .jt ",
                  "a CAD program's own file", "export it from that program as STEP"},
    ForeignFormat{".rcp .rcs .fls .ptx ", "a scanner program's own file", "export it as E57 or LAZ"},
    ForeignFormat{".pcd ", "a Point Cloud Library file", "convert it to PLY with pcl_pcd2ply or CloudCompare"},
};

/// In lower case, from before a last ".gz", and with a space after it.
std::string extensionOf(const Path& file) {
  const std::string extension = lowerCase(file.extension().native());
  return (extension == ".gz" ? lowerCase(file.stem().extension().native()) : extension) + ' ';
}

bool lists(std::string_view extensions, const std::string& extension) {
  return extension.starts_with('.') && extensions.find(extension) != std::string_view::npos;
}

}  // namespace

std::span<const ModelFormat> formats() {
  constexpr dvec3 kY(0, 1, 0), kZ(0, 0, 1);
  static constexpr std::array kFormats{
      ModelFormat{"glTF", ".glb .gltf ", readGltf, kY},
      ModelFormat{"OBJ", ".obj ", readObj, kY},
      ModelFormat{"FBX", ".fbx ", readFbx, kY},
      ModelFormat{"Collada", ".dae ", readCollada, kY},
      ModelFormat{"IFC", ".ifc ", readIfc, kZ},
      ModelFormat{"STEP", ".step .stp .p21 ", readStep, kZ},
      ModelFormat{"IGES", ".iges .igs ", readIges, kZ},
      ModelFormat{"Rhino", ".3dm ", readRhino, kZ},
      ModelFormat{"3MF", ".3mf ", read3mf, kZ},
      ModelFormat{"3DS", ".3ds ", read3ds, kZ},
      ModelFormat{"PLY", ".ply ", readPly, kY},
      ModelFormat{"E57", ".e57 ", readE57, kZ},
      ModelFormat{"LAS", ".las .laz ", readLas, kZ},
      ModelFormat{"STL", ".stl ", readStl, kZ},
      ModelFormat{"mmCIF", ".cif .mmcif ", readMmcif, kY},
      ModelFormat{"PDB", ".pdb .ent ", readPdb, kY},
      ModelFormat{"CityJSON", ".json .jsonl .cityjson ", readCityJson, kZ},
      ModelFormat{"XYZ", ".xyz .pts .xyzrgb .xyzn .asc .csv ", readXyz, kZ},
      ModelFormat{"zip", ".zip .zae .ifczip ", nullptr, kZ},
  };
  return kFormats;
}

const ModelFormat* formatOf(const Path& file) {
  const std::string extension = extensionOf(file);
  for (const ModelFormat& format : formats()) {
    if (lists(format.extensions, extension)) return &format;
  }
  return nullptr;
}

std::string adviceFor(const Path& file) {
  for (const ForeignFormat& format : kForeignFormats) {
    if (lists(format.extensions, extensionOf(file)))
      return fmt::format("{}, which Scancast does not read; {}", format.name, format.advice);
  }
  return {};
}

void requireRightLabel(std::string_view bytes, const ModelFormat& format) {
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  if (trimmed(bytes).empty()) fail("it is empty");
  const std::string start = lowerCase(trimmed(bytes.substr(0, 256)));
  for (const Signature& signature : kSignatures) {
    if (!start.starts_with(signature.start) || signature.formats.find(format.name) != std::string_view::npos) continue;
    fail("it is named as {}, but is {}", format.name, signature.content);
  }
}

}  // namespace scancast::importing
