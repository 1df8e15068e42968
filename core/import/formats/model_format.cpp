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
    Signature{"ply\n", "a .ply file", "PLY"},
    Signature{"ply\r", "a .ply file", "PLY"},
    Signature{"solid", "an .stl file", "STL"},
    Signature{"<?xml", "an XML file", "Collada"},
    Signature{"{", "a JSON file", "glTF CityJSON STL"},
};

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
      ModelFormat{"STL", ".stl ", readStl, kZ},
      ModelFormat{"mmCIF", ".cif .mmcif ", readMmcif, kY},
      ModelFormat{"PDB", ".pdb .ent ", readPdb, kY},
      ModelFormat{"CityJSON", ".json .jsonl .cityjson ", readCityJson, kZ},
      ModelFormat{"zip", ".zip .zae .ifczip ", nullptr, kZ},
  };
  return kFormats;
}

const ModelFormat* formatOf(const Path& file) {
  std::string extension = lowerCase(file.extension().native());
  if (extension == ".gz") extension = lowerCase(file.stem().extension().native());
  for (const ModelFormat& format : formats()) {
    if (!extension.empty() && format.extensions.find(extension + ' ') != std::string_view::npos) return &format;
  }
  return nullptr;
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
