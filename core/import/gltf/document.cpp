#include "core/import/gltf/document.hpp"

#include <meshoptimizer.h>

#include "core/import/files/binary.hpp"
#include "core/import/files/text.hpp"

namespace scancast::importing {
namespace {

/// An accessor with no buffer costs memory that the file's size does not pay for.
constexpr uint64_t kMostImplicitElements = 1 << 24;

void applyMeshoptFilter(const std::string& filter, char* data, size_t count, size_t stride) {
  if (filter == "OCTAHEDRAL" && (stride == 4 || stride == 8)) return meshopt_decodeFilterOct(data, count, stride);
  if (filter == "QUATERNION" && stride == 8) return meshopt_decodeFilterQuat(data, count, stride);
  if (filter == "EXPONENTIAL" && stride % 4 == 0) return meshopt_decodeFilterExp(data, count, stride);
  if (filter != "NONE") fail("the meshopt filter {} with a stride of {} is not supported", excerpt(filter), stride);
}

}  // namespace

double Accessor::number(size_t element, int component) const {
  if (element >= count) fail("index {} is out of range: the accessor has {} elements", element, count);
  if (component >= components) return 0;
  const char* bytes = data + element * stride + component * componentSize();
  const auto scaled = [this](double value, double most) { return normalized ? std::max(value / most, -1.0) : value; };
  switch (type) {
    case Byte:
      return scaled(load<int8_t>(bytes), 127);
    case UnsignedByte:
      return scaled(load<uint8_t>(bytes), 255);
    case Short:
      return scaled(load<int16_t>(bytes), 32767);
    case UnsignedShort:
      return scaled(load<uint16_t>(bytes), 65535);
    case UnsignedInt:
      return load<uint32_t>(bytes);
    default:
      return load<float>(bytes);
  }
}

std::vector<uint32_t> Accessor::indices() const {
  if (type != UnsignedByte && type != UnsignedShort && type != UnsignedInt) fail("indices must be unsigned integers");
  std::vector<uint32_t> result(count);
  for (size_t element = 0; element < count; ++element) result[element] = static_cast<uint32_t>(number(element));
  return result;
}

GltfDocument::GltfDocument(std::string bytes, Context& context) : context_(context), file_(std::move(bytes)) {
  root_ = parseJson(trimmed(decodeText(file_.starts_with("glTF") ? splitContainer() : std::move(file_))));
  if (!root_.contains("asset")) fail("it is JSON, but not glTF");
  const Json& version = member(root_["asset"], "version");
  if (!version.is_string() || !version.get<std::string>().starts_with('2')) {
    fail("glTF version {} is not supported, only 2", version.dump());
  }
}

/// Returns the JSON chunk of a GLB file, and notes the binary one.
std::string GltfDocument::splitContainer() {
  if (file_.size() < 20) fail("it is cut off within its header");
  const auto version = load<uint32_t>(&file_[4]), length = load<uint32_t>(&file_[8]);
  if (version != 2) fail("glTF version {} is not supported, only 2", version);
  if (length > file_.size()) fail("it is cut off: it has {} of {} bytes", file_.size(), length);
  std::string json;
  for (size_t place = 12; place + 8 <= length;) {
    const size_t size = load<uint32_t>(&file_[place]);
    const std::string_view type(&file_[place + 4], 4), chunk = std::string_view(file_).substr(place + 8, size);
    if (chunk.size() < size) fail("it is cut off: a chunk has {} of {} bytes", chunk.size(), size);
    if (type == "JSON" && json.empty()) json = chunk;
    if (type.starts_with("BIN") && !binaryChunk_) binaryChunk_ = chunk;
    place += 8 + size;
  }
  return json;
}

std::string_view GltfDocument::buffer(const Json& index) {
  const auto [known, isNew] = buffers_.try_emplace(natural(index));
  if (!isNew) return known->second;
  const Json& description = entry("buffers", index);
  const std::string uri = description.value("uri", "");
  std::string_view& bytes = known->second;
  if (uri.empty()) {
    if (!binaryChunk_) fail("buffer {} has no data", known->first);
    bytes = *binaryChunk_;
  } else if (uri.starts_with("data:")) {
    bytes = owned_.emplace_back(decodeDataUri(uri));
  } else {
    const std::optional<Path> file = context_.find(uri, context_.folder());
    if (!file) fail("its buffer \"{}\" is missing", decodePercents(uri));
    bytes = owned_.emplace_back(context_.read(*file));
  }
  const uint64_t length = natural(description, "byteLength", 0);
  if (bytes.size() < length)
    fail("the buffer {} is cut off: it has {} of {} bytes", excerpt(uri), bytes.size(), length);
  return bytes;
}

std::string_view GltfDocument::range(const Json& view) {
  const std::string_view bytes = buffer(view.at("buffer"));
  const uint64_t offset = natural(view, "byteOffset", 0), length = natural(view.at("byteLength"));
  if (offset + length > bytes.size()) fail("a buffer view ends at byte {} of {}", offset + length, bytes.size());
  return bytes.substr(offset, length);
}

std::string_view GltfDocument::view(const Json& index) {
  const Json& description = entry("bufferViews", index);
  const Json& compression = extension(description, "EXT_meshopt_compression");
  if (compression.empty()) return range(description);
  const auto [known, isNew] = decodedViews_.try_emplace(natural(index));
  if (isNew) known->second = decodeMeshopt(compression);
  return known->second;
}

std::string_view GltfDocument::decodeMeshopt(const Json& compression) {
  const std::string_view packed = range(compression);
  const uint64_t count = natural(compression.at("count")), stride = natural(compression.at("byteStride"));
  const std::string mode = compression.value("mode", "");
  // meshoptimizer asserts these conditions.
  const bool attributes = mode == "ATTRIBUTES" && stride > 0 && stride <= 256 && stride % 4 == 0;
  const bool indices = (stride == 2 || stride == 4) && (mode == "INDICES" || (mode == "TRIANGLES" && count % 3 == 0));
  if (!attributes && !indices) fail("a meshopt buffer view has an invalid mode, count or stride");
  requireModestExpansion(packed.size(), count * stride);

  std::string& bytes = owned_.emplace_back(count * stride, '\0');
  int (*decode)(void*, size_t, size_t, const uint8_t*, size_t) = meshopt_decodeVertexBuffer;
  if (mode == "INDICES") decode = meshopt_decodeIndexSequence;
  if (mode == "TRIANGLES") decode = meshopt_decodeIndexBuffer;
  if (decode(bytes.data(), count, stride, reinterpret_cast<const uint8_t*>(packed.data()), packed.size()) != 0) {
    fail("its meshopt data is damaged, or of a newer version");
  }
  applyMeshoptFilter(compression.value("filter", "NONE"), bytes.data(), count, stride);
  return bytes;
}

Accessor GltfDocument::describe(const Json& index) const {
  static const std::map<std::string, int> kComponents{
      {"SCALAR", 1}, {"VEC2", 2}, {"VEC3", 3}, {"VEC4", 4}, {"MAT4", 16}};
  const Json& description = entry("accessors", index);
  const auto shape = kComponents.find(description.value("type", ""));
  const uint64_t type = natural(description.at("componentType"));
  if (shape == kComponents.end() || type < Accessor::Byte || type > Accessor::Float || type == 5124) {
    fail("accessor {} has an invalid type", natural(index));
  }
  Accessor accessor{.count = natural(description.at("count")),
                    .type = static_cast<int>(type),
                    .components = shape->second,
                    .normalized = description.value("normalized", false)};
  requireAtMost(accessor.count, kMaxVertices, "elements of an accessor");
  return accessor;
}

/// Points the accessor at the buffer view that `source` names.
void GltfDocument::attach(Accessor& accessor, const Json& source) {
  const Json& index = source.at("bufferView");
  const std::string_view bytes = view(index);
  const uint64_t offset = natural(source, "byteOffset", 0);
  accessor.stride = std::max(natural(entry("bufferViews", index), "byteStride", 0), accessor.elementSize());
  if (accessor.count == 0) return;
  if (accessor.stride > 256 ||
      offset + (accessor.count - 1) * accessor.stride + accessor.elementSize() > bytes.size()) {
    fail("an accessor of {} elements does not fit in buffer view {}", accessor.count, natural(index));
  }
  accessor.data = bytes.data() + offset;
}

void GltfDocument::applySparse(Accessor& accessor, const Json& sparse) {
  const size_t size = accessor.elementSize();
  std::string& dense = owned_.emplace_back(accessor.count * size, '\0');
  for (size_t element = 0; element < accessor.count; ++element) {
    std::memcpy(&dense[element * size], accessor.data + element * accessor.stride, size);
  }
  Accessor values = accessor, places;
  places.count = values.count = natural(sparse.at("count"));
  if (places.count > accessor.count) fail("a sparse accessor has more values than elements");
  places.type = static_cast<int>(natural(sparse.at("indices").at("componentType")));
  attach(places, sparse.at("indices"));
  attach(values, sparse.at("values"));
  const char* value = values.data;
  for (const uint32_t place : places.indices()) {
    if (place >= accessor.count) fail("sparse index {} is out of range", place);
    std::memcpy(&dense[place * size], value, size);
    value += values.stride;
  }
  accessor.data = dense.data();
  accessor.stride = size;
}

const Accessor& GltfDocument::accessor(const Json& index) {
  const auto [known, isNew] = accessors_.try_emplace(natural(index));
  if (!isNew) return known->second;
  const Json& description = entry("accessors", index);
  Accessor& accessor = known->second = describe(index);
  if (description.contains("bufferView")) {
    attach(accessor, description);
  } else {
    static constexpr std::array<char, sizeof(float) * 16> kZeros{};
    requireAtMost(accessor.count, kMostImplicitElements, "elements of an accessor with no buffer");
    accessor.data = kZeros.data();
  }
  if (description.contains("sparse")) applySparse(accessor, description["sparse"]);
  return accessor;
}

std::string decodeDataUri(std::string_view uri) {
  const size_t comma = uri.find(',');
  if (comma == std::string_view::npos) fail("a data URI has no data");
  std::string text = decodePercents(uri.substr(comma + 1));
  if (!uri.substr(0, comma).ends_with(";base64")) return text;

  std::array<int8_t, 256> digits;
  digits.fill(-1);
  for (int8_t value = 0;
       const uint8_t digit : std::string_view("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/")) {
    digits[digit] = value++;
  }
  size_t written = 0;
  uint32_t bits = 0, bitCount = 0;
  for (const uint8_t digit : text) {
    if (digit == '=' || digit <= ' ') continue;
    if (digits[digit] < 0) fail("a data URI is not valid base64");
    bits = bits << 6 | digits[digit];
    bitCount += 6;
    if (bitCount >= 8) text[written++] = static_cast<char>(bits >> (bitCount -= 8));
  }
  text.resize(written);
  return text;
}

}  // namespace scancast::importing
