#include "core/import/formats/ply_source.hpp"

#include "core/import/files/binary.hpp"
#include "core/import/files/text.hpp"
#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

FileBytes decodedUnlessBinary(const FileBytes& file) {
  const std::string_view start = file.view().substr(0, 1 << 20), header = start.substr(0, start.find("end_header"));
  return header.find("_endian") == std::string_view::npos ? file.asText() : file;
}

uint64_t leastRecordSize(const PlyElement& element, bool binary) {
  constexpr std::array kSizes{1, 1, 2, 2, 4, 4, 4, 8};
  uint64_t size = 0;
  for (const PlyProperty& property : element.properties) {
    size += binary ? kSizes[static_cast<size_t>(property.countType.value_or(property.type))] : 1;
  }
  return size;
}

}  // namespace

PlySource::PlySource(const FileBytes& file, const ReportShare& progress)
    : bytes_(decodedUnlessBinary(file)), lines_(bytes_.view()), progress_(progress) {
  if (!lines_.next() || !lowerCase(lines_.word()).ends_with("ply")) fail("it does not start with \"ply\"");
  const bool endsInReturn = lines_.following().data()[-1] == '\r';
  for (std::string keyword; keyword != "end_header"; readHeaderLine(keyword)) {
    if (!lines_.next()) lines_.reject("the header has no end; the file is cut off");
    keyword = lowerCase(lines_.word());
  }
  binary_ = lines_.following();
  // Where lines end in a lone carriage return, a line feed after the last is data.
  if (endsInReturn && binary_.data()[-1] == '\n') binary_ = {binary_.data() - 1, binary_.size() + 1};
  for (const PlyElement& element : elements) {
    requireAtMost(element.count, element.name == "face" ? kMaxFaces : kMaxPoints, element.name + " elements");
    if (element.count * leastRecordSize(element, order_.has_value()) > binary_.size()) {
      fail("it is cut off: it is too short for {} {} elements", element.count, element.name);
    }
  }
}

void PlySource::readHeaderLine(const std::string& keyword) {
  if (keyword == "format") {
    const std::string format = lowerCase(lines_.word());
    if (format == "binary_little_endian") order_ = std::endian::little;
    if (format == "binary_big_endian") order_ = std::endian::big;
    if (!order_ && format != "ascii") lines_.reject(excerpt(format) + " is not a PLY format");
  } else if (keyword == "element") {
    const std::string name = lowerCase(lines_.word());
    const int64_t count = lines_.integer();
    if (count < 0) lines_.reject("a count is negative");
    elements.push_back({name, static_cast<uint64_t>(count)});
  } else if (keyword == "property") {
    if (elements.empty()) lines_.reject("a property comes before any element");
    PlyProperty property{};
    if (lowerCase(lines_.peek()) == "list") {
      lines_.word();
      property.countType = readType();
    }
    property.type = readType();
    property.name = lowerCase(lines_.word());
    elements.back().properties.push_back(std::move(property));
  } else if (keyword == "comment" && lowerCase(lines_.word()) == "texturefile") {
    textureFiles.push_back(decodeText(std::string(lines_.rest())));
  } else if (keyword.find("element") != std::string::npos || keyword.find("property") != std::string::npos) {
    // Other unknown lines are remarks, but skipping this one would shift all data.
    lines_.reject(excerpt(keyword) + " is not a PLY keyword");
  }
}

PlyType PlySource::readType() {
  constexpr std::array<std::string_view, 16> kNames{"char",   "int8",    "uchar",  "uint8",  "short", "int16",
                                                    "ushort", "uint16",  "int",    "int32",  "uint",  "uint32",
                                                    "float",  "float32", "double", "float64"};
  const std::string word = lowerCase(lines_.word());
  const auto* const name = std::ranges::find(kNames, word);
  if (name == kNames.end()) lines_.reject(excerpt(word) + " is not a PLY type");
  return static_cast<PlyType>((name - kNames.begin()) / 2);
}

void PlySource::beginRecord() {
  if (++records_ % 65536 == 0) {
    const std::string_view rest = order_ ? binary_ : lines_.following();
    bytes_.readUpTo(rest.data());
    progress_(1 - static_cast<double>(rest.size()) / static_cast<double>(bytes_.view().size()));
  }
  if (!order_ && !lines_.next()) lines_.reject("elements are missing; the file is cut off");
}

void PlySource::endRecord() {
  if (!order_ && lines_.hasWord()) lines_.reject("there are more numbers than the header declares");
}

template <class Number>
double PlySource::take() {
  if (binary_.size() < sizeof(Number)) fail("elements are missing; the file is cut off");
  const auto value = load<Number>(binary_.data(), order_.value_or(std::endian::native));
  binary_.remove_prefix(sizeof(Number));
  return value;
}

double PlySource::number(PlyType type) {
  static constexpr std::array kTakers{&PlySource::take<int8_t>,   &PlySource::take<uint8_t>, &PlySource::take<int16_t>,
                                      &PlySource::take<uint16_t>, &PlySource::take<int32_t>, &PlySource::take<uint32_t>,
                                      &PlySource::take<float>,    &PlySource::take<double>};
  return order_ ? (this->*kTakers[static_cast<size_t>(type)])() : lines_.anyNumber();
}

void PlySource::reject(std::string_view cause) const {
  if (!order_) lines_.reject(cause);
  fail("{}", cause);
}

}  // namespace scancast::importing
