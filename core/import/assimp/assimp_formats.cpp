// What each format needs before Assimp reads it.

#include "core/import/assimp/assimp_scene.hpp"
#include "core/import/assimp/package_3mf.hpp"
#include "core/import/assimp/recentre.hpp"
#include "core/import/assimp/text_checks.hpp"
#include "core/import/files/binary.hpp"
#include "core/import/files/text.hpp"
#include "core/import/formats/readers.hpp"

namespace scancast::importing {
namespace {

/// Assimp keeps floats, whose steps are 25 cm at survey coordinates. So text that lies far out is read again, moved to
/// the origin.
void readWithAssimp(std::string_view bytes, const std::string& extension, bool isText, Context& context) {
  const AssimpScene scene(bytes, extension);
  const Box bounds = scene.bounds();
  const dvec3 offset = recentringOffset(bounds);
  const double rounding = 1e-6 * glm::length(offset);
  if (offset != dvec3(0) && isText) {
    const AssimpScene moved(withoutOffset(bytes, bounds, offset), extension);
    const Box near = moved.bounds();
    if (glm::distance(near.low + offset, bounds.low) < rounding &&
        glm::distance(near.high + offset, bounds.high) < rounding) {
      return moved.addTo(context, offset);
    }
  }
  if (rounding > 1e-3 * bounds.diagonal()) {
    context.warn(fmt::format(
        "it lies so far from the origin that its coordinates may be off by {:.1g}; export it as glTF or OBJ, or nearer",
        rounding / 16));
  }
  scene.addTo(context, dvec3(0));
}

std::string withTrimmedLines(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    result.append(trimmed(line)).push_back('\n');
    text.remove_prefix(std::min(text.size(), line.size() + (text.substr(line.size(), 2) == "\r\n" ? 2 : 1)));
  }
  return result;
}

/// The contents of those 3DS chunks in `bytes` that have this id.
std::vector<std::string_view> chunksOf(std::string_view bytes, uint16_t id) {
  constexpr size_t kHeader = 6;
  std::vector<std::string_view> found;
  while (bytes.size() >= kHeader) {
    const size_t length = std::clamp<size_t>(load<uint32_t>(&bytes[2]), kHeader, bytes.size());
    if (load<uint16_t>(bytes.data()) == id) found.push_back(bytes.substr(kHeader, length - kHeader));
    bytes.remove_prefix(length);
  }
  return found;
}

/// In a 3DS file that has no keyframes, Assimp numbers the meshes. These are their names, by those numbers.
std::map<std::string, std::string> namesIn3ds(std::string_view main) {
  constexpr uint16_t kEditor = 0x3D3D, kObject = 0x4000, kMesh = 0x4100, kKeyframes = 0xB000;
  std::map<std::string, std::string> names;
  if (!chunksOf(main, kKeyframes).empty()) return names;
  for (const std::string_view editor : chunksOf(main, kEditor)) {
    for (const std::string_view object : chunksOf(editor, kObject)) {
      const size_t end = object.find('\0');
      if (!chunksOf(object.substr(end + 1), kMesh).empty())
        names.emplace(std::to_string(names.size()), object.substr(0, end));
    }
  }
  return names;
}

void renameObjects(ModelData& model, const std::map<std::string, std::string>& names) {
  for (ObjectData& object : model.objects) {
    if (names.contains(object.name)) object.name = names.at(object.name);
  }
}

}  // namespace

void readFbx(std::string bytes, Context& context) {
  if (bytes.starts_with("Kaydara FBX Binary")) return readWithAssimp(bytes, "fbx", false, context);
  const std::string text = decodeText(std::move(bytes));
  checkFbx(text);
  readWithAssimp(text, "fbx", true, context);
}

void readCollada(std::string bytes, Context& context) {
  const std::string text = checkedCollada(decodeText(std::move(bytes)));
  readWithAssimp(text, "dae", true, context);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): every reader has this signature.
void read3ds(std::string bytes, Context& context) {
  if (bytes.size() < 6 || !(bytes.starts_with("MM") || bytes.starts_with("\x3D\xC2"))) fail("it is not a 3DS file");
  const auto length = load<uint32_t>(&bytes[2]);
  if (length > bytes.size()) fail("it is cut off: it has {} of {} bytes", bytes.size(), length);
  readWithAssimp(bytes, "3ds", false, context);
  renameObjects(context.model, namesIn3ds(std::string_view(bytes).substr(6)));
}

void read3mf(std::string bytes, Context& context) {
  const Package3mf package = open3mf(std::move(bytes));
  readWithAssimp(package.bytes, "3mf", false, context);
  renameObjects(context.model, package.names);
}

void readIfc(std::string bytes, Context& context) {
  const std::string text = decodeText(std::move(bytes));
  checkIfc(text);
  readWithAssimp(withTrimmedLines(text), "ifc", true, context);
}

}  // namespace scancast::importing
