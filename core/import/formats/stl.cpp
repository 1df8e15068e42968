// STL, ASCII and binary.

#include <utility>

#include "core/import/files/binary.hpp"
#include "core/import/files/text.hpp"
#include "core/import/formats/readers.hpp"
#include "core/import/materials.hpp"

namespace scancast::importing {
namespace {

constexpr size_t kStlHeader = 84, kStlRecord = 50;

/// Both kinds may start with "solid", so the size decides, and failing that the bytes.
bool isBinaryStl(std::string_view bytes) {
  if (bytes.size() >= kStlHeader && bytes.size() == kStlHeader + kStlRecord * load<uint32_t>(&bytes[80])) return true;
  const std::string start = lowerCase(decodeText(std::string(bytes.substr(0, 1024))));
  const bool hasKeyword = start.find("solid") != std::string::npos || start.find("facet") != std::string::npos;
  return !hasKeyword || trimmed(start).find('\0') != std::string::npos;
}

/// Five bits a channel. VisCAM sets the top bit for a valid colour. Magics, known by "COLOR=" in the header, clears it,
/// has red in the low bits, and gives the colour of the other faces in the header.
void readFacetColors(std::string_view bytes, MeshData& mesh) {
  const size_t mark = bytes.substr(0, 77).find("COLOR=");
  const bool magics = mark != std::string_view::npos;
  vec3 plain(0.8F);
  for (int channel = 0; magics && channel < 3; ++channel)
    plain[channel] = load<uint8_t>(&bytes[mark + 6 + channel]) / 255.0F;
  const auto bitsOf = [&](size_t face) { return load<uint16_t>(&bytes[kStlHeader + kStlRecord * face + 48]); };
  bool varied = false, marked = false;
  for (size_t face = 0; face < mesh.faceCount(); ++face) {
    varied |= bitsOf(face) != 0;
    marked |= bitsOf(face) >= 0x8000;
  }
  if (!magics && !marked) return;
  for (size_t face = 0; face < mesh.faceCount(); ++face) {
    const uint16_t bits = bitsOf(face);
    const vec3 own = vec3(bits >> 10 & 31, bits >> 5 & 31, bits & 31) / 31.0F;
    const bool hasOwn = varied && (bits >= 0x8000) != magics;
    const vec3 color = !hasOwn ? plain : magics ? vec3(own.b, own.g, own.r) : own;
    mesh.colors.insert(mesh.colors.end(), 3, vec4(linearFromSrgb(color), 1));
  }
}

void readBinaryStl(std::string_view bytes, Context& context) {
  if (bytes.size() < kStlHeader) fail("it is not STL, or is cut off within its header");
  const size_t declared = load<uint32_t>(&bytes[80]), present = (bytes.size() - kStlHeader) / kStlRecord;
  // A program that streams its output leaves the count at 0.
  const size_t count = declared == 0 && bytes.size() == kStlHeader + kStlRecord * present ? present : declared;
  if (count > present) fail("it is cut off or not STL: it has {} of {} triangles", present, count);
  requireAtMost(count, kMaxFaces, "faces");
  if (count < present) context.warn(fmt::format("the bytes after its {} triangles are left out", count));
  MeshData mesh;
  mesh.positions.reserve(3 * count);
  mesh.triangles.reserve(3 * count);
  for (size_t corner = 0; corner < 3 * count; ++corner) {
    const char* point = &bytes[kStlHeader + kStlRecord * (corner / 3) + 12 * (1 + corner % 3)];
    mesh.positions.emplace_back(load<float>(point), load<float>(point + 4), load<float>(point + 8));
    mesh.triangles.push_back(corner);
  }
  readFacetColors(bytes, mesh);
  context.addObject("", std::move(mesh));
}

void readAsciiStl(std::string_view text, Context& context) {
  static const std::set<std::string> kOtherWords{"facet", "outer", "loop", "endloop"};
  LineReader lines(text, context.progress);
  MeshData mesh;
  std::string name;
  std::vector<uint32_t> face;
  bool inFacet = false, inSolid = false;
  const auto endSolid = [&] { context.addObject(name, std::exchange(mesh, {})); };
  while (lines.hasWord() || lines.next()) {
    const std::string word = lowerCase(lines.word());
    if (word == "vertex") {
      face.push_back(mesh.positions.size());
      mesh.positions.push_back(lines.point());
    } else if (word == "normal") {
      for (int axis = 0; axis < 3; ++axis) lines.word();
    } else if (word == "endfacet") {
      if (face.size() < 3) lines.reject("a facet has fewer than three vertices");
      mesh.addFace(face);
      face.clear();
    } else if (word == "solid" || word == "endsolid") {
      if (inFacet) lines.reject("a facet is not closed");
      if (!mesh.positions.empty()) endSolid();
      name = unquoted(lines.rest());
      inSolid = word == "solid";
    } else if (word == "color") {
      lines.rest();
    } else if (!kOtherWords.contains(word)) {
      lines.reject(excerpt(word) + " is not an STL keyword");
    }
    if (word == "facet" && !face.empty()) lines.reject("a facet is not closed");
    if (word == "facet" || word == "vertex" || word == "endfacet") inFacet = word != "endfacet";
  }
  if (inFacet || inSolid) lines.reject("it ends before \"endsolid\"; the file is cut off");
  endSolid();
}

}  // namespace

void readStl(std::string bytes, Context& context) {
  isBinaryStl(bytes) ? readBinaryStl(bytes, context) : readAsciiStl(decodeText(std::move(bytes)), context);
}

}  // namespace scancast::importing
