#include "core/import/converters/programs/records.hpp"

#include <unistd.h>

#include <cstdio>
#include <glm/gtc/type_ptr.hpp>
#include <map>

#include "core/import/files/text.hpp"
#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

void sendBytes(std::string_view bytes) {
  constexpr int kRecordDescriptor = 3;
  while (!bytes.empty()) {
    const ssize_t written = write(kRecordDescriptor, bytes.data(), bytes.size());
    if (written <= 0) _exit(1);
    bytes.remove_prefix(written);
  }
}

/// Names come in the file's encoding, and JSON must be UTF-8.
void decodeStrings(nlohmann::json& value) {
  if (value.is_string()) value = decodeText(value.get<std::string>());
  if (!value.is_structured()) return;
  for (nlohmann::json& inner : value) decodeStrings(inner);
}

}  // namespace

uint32_t sendRecord(const std::string& type, nlohmann::json fields, std::string_view bytes) {
  static std::map<std::string, uint32_t> counts;
  requireAtMost(bytes.size(), UINT32_MAX, "bytes of one mesh");
  fields["type"] = type;
  decodeStrings(fields);
  const std::string text = fields.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  const std::array sizes{static_cast<uint32_t>(text.size()), static_cast<uint32_t>(bytes.size())};
  sendBytes(std::string(reinterpret_cast<const char*>(sizes.data()), sizeof sizes) + text);
  sendBytes(bytes);
  return counts[type]++;
}

uint32_t sendMesh(const MeshData& mesh, const std::vector<uint32_t>& lines, const std::vector<uint32_t>& points) {
  nlohmann::json sizes;
  std::string bytes;
  const auto add = [&]<class Element>(const char* name, const std::vector<Element>& array) {
    if (array.empty()) return;
    sizes[name] = array.size() * sizeof(Element);
    bytes.append(reinterpret_cast<const char*>(array.data()), array.size() * sizeof(Element));
  };
  add("positions", mesh.positions);
  add("normals", mesh.normals);
  add("uvs", mesh.uvs[0]);
  add("second_uvs", mesh.uvs[1]);
  add("colors", mesh.colors);
  add("triangles", mesh.triangles);
  add("corners", mesh.corners);
  add("ring_ends", mesh.ringEnds);
  add("polygon_ends", mesh.polygonEnds);
  add("lines", lines);
  add("points", points);
  return sendRecord("mesh", sizes, bytes);
}

nlohmann::json partRecord(uint32_t mesh, uint32_t material, const dmat4& transform) {
  const double* numbers = glm::value_ptr(transform);
  return {{"mesh", mesh}, {"material", material}, {"transform", std::vector(numbers, numbers + 16)}};
}

std::string readInput() {
  std::string bytes;
  std::array<char, 1 << 16> block;
  while (const size_t got = std::fread(block.data(), 1, block.size(), stdin)) bytes.append(block.data(), got);
  return bytes;
}

int convert(const std::function<void()>& work) {
  try {
    work();
    sendRecord("end", {});
  } catch (const Error& error) {
    sendRecord("failure", {{"text", error.what()}, {"too_large", error.code() == "model_too_large"}});
  } catch (const std::bad_alloc&) {
    sendRecord("no_memory", {});
  } catch (const std::exception& error) {
    sendRecord("failure", {{"text", error.what()}});
  }
  return 0;
}

}  // namespace scancast::importing
