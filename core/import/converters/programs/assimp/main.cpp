// The converter for FBX, Collada and 3DS, through Assimp. Its argument is "fbx", "dae" or "3ds".

#include "core/import/converters/programs/assimp/assimp_scene.hpp"
#include "core/import/converters/programs/assimp/recentre.hpp"
#include "core/import/converters/programs/assimp/text_checks.hpp"
#include "core/import/converters/programs/records.hpp"
#include "core/import/files/binary.hpp"
#include "core/import/files/text.hpp"
#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

/// Assimp keeps floats, whose steps are 25 cm at survey coordinates. So text that lies far out is read again, moved to
/// the origin.
void readWithAssimp(std::string_view bytes, const std::string& extension, bool isText, const NodeNotes& notes = {}) {
  const AssimpScene scene(bytes, extension);
  const Box bounds = scene.bounds();
  const dvec3 offset = recentringOffset(bounds);
  const double rounding = 1e-6 * glm::length(offset);
  if (offset != dvec3(0) && isText) {
    const AssimpScene moved(withoutOffset(bytes, bounds, offset), extension);
    const Box near = moved.bounds();
    if (glm::distance(near.low + offset, bounds.low) < rounding &&
        glm::distance(near.high + offset, bounds.high) < rounding) {
      return moved.send(offset, notes);
    }
  }
  if (rounding > 1e-3 * bounds.diagonal()) {
    const std::string text = fmt::format(
        "it lies so far from the origin that its coordinates may be off by {:.1g}; export it as glTF or OBJ, or nearer",
        rounding / 16);
    sendRecord("warning", {{"text", text}});
  }
  scene.send(dvec3(0), notes);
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

void replaceAll(std::string& text, std::string_view from, std::string_view to) {
  for (size_t place = text.find(from); place != std::string::npos; place = text.find(from, place + to.size()))
    text.replace(place, from.size(), to);
}

void requireModernFbx(uint64_t version) {
  if (version >= 7100) return;
  fail(
      "it is FBX {:.1f}, from before 2011, which Scancast does not read; save it again with Autodesk's FBX Converter "
      "or from the program that made it",
      static_cast<double>(version) / 1000);
}

// Assimp drops properties of the type "Visibility", and does not say which nodes are groups of levels of detail. So
// that property is given a type that Assimp keeps, and the groups' names are taken from the file.

void convertBinaryFbx(std::string bytes) {
  using namespace std::string_view_literals;
  if (bytes.size() < 27) fail("it is cut off within its header");
  requireModernFbx(load<uint32_t>(&bytes[23]));
  // Of the same length, since the file has offsets.
  replaceAll(bytes, "VisibilityS\12\0\0\0VisibilityS\0\0\0\0"sv, "VisibilityS\6\0\0\0NumberS\4\0\0\0    "sv);
  NodeNotes notes;
  constexpr std::string_view kGroup = "\0\1ModelS\10\0\0\0LodGroup"sv;
  for (size_t end = bytes.find(kGroup); end != std::string::npos; end = bytes.find(kGroup, end + 1)) {
    const size_t start = bytes.rfind('\0', end - 1) + 1;
    notes.detailGroups.insert(bytes.substr(start, end - start));
  }
  readWithAssimp(bytes, "fbx", false, notes);
}

void convertTextFbx(std::string text) {
  constexpr std::string_view kVersion = "FBXVersion:", kModel = "\"Model::", kGroup = "\", \"LodGroup\"";
  if (const size_t place = text.find(kVersion); place != std::string::npos)
    requireModernFbx(std::strtoull(&text[place + kVersion.size()], nullptr, 10));
  checkFbx(text);
  replaceAll(text, R"("Visibility", "Visibility")", R"("Visibility", "Number")");
  NodeNotes notes;
  for (size_t end = text.find(kGroup); end != std::string::npos; end = text.find(kGroup, end + 1)) {
    const size_t start = text.rfind('"', end - 1);
    if (start != std::string::npos && text.compare(start, kModel.size(), kModel) == 0)
      notes.detailGroups.insert(text.substr(start + kModel.size(), end - start - kModel.size()));
  }
  readWithAssimp(text, "fbx", true, notes);
}

void convert3ds(std::string_view bytes) {
  if (bytes.size() < 6 || !(bytes.starts_with("MM") || bytes.starts_with("\x3D\xC2"))) fail("it is not a 3DS file");
  const auto length = load<uint32_t>(&bytes[2]);
  if (length > bytes.size()) fail("it is cut off: it has {} of {} bytes", bytes.size(), length);
  readWithAssimp(bytes, "3ds", false, {namesIn3ds(bytes.substr(6))});
}

void convertWithAssimp(std::string_view extension, std::string bytes) {
  if (extension == "3ds") return convert3ds(bytes);
  if (extension == "dae") return readWithAssimp(checkedCollada(decodeText(std::move(bytes))), "dae", true);
  if (bytes.starts_with("Kaydara FBX Binary")) return convertBinaryFbx(std::move(bytes));
  convertTextFbx(decodeText(std::move(bytes)));
}

}  // namespace
}  // namespace scancast::importing

int main(int count, char** arguments) {
  using namespace scancast::importing;
  return convert([&] { convertWithAssimp(count > 1 ? arguments[1] : "", readInput()); });
}
