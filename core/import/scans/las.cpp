// LAS 1.0 to 1.4, and its compressed forms LAZ and COPC.

#include "core/import/cloud.hpp"
#include "core/import/converters/converter.hpp"
#include "core/import/files/binary.hpp"
#include "core/import/files/text.hpp"
#include "core/import/formats/readers.hpp"
#include "core/import/properties.hpp"

namespace scancast::importing {
namespace {

/// For each format of point, its least length, and the place of its colour or 0.
constexpr std::array<std::pair<size_t, size_t>, 11> kLasLayouts{
    {{20, 0}, {28, 0}, {26, 20}, {34, 28}, {57, 0}, {63, 28}, {30, 0}, {36, 30}, {38, 30}, {59, 0}, {67, 30}}};

struct LasHeader {
  explicit LasHeader(std::string_view file) {
    constexpr size_t kShortest = 227, kWithLongCounts = 375;
    if (!file.starts_with("LASF")) fail("it is not a LAS or LAZ file");
    if (file.size() < kShortest) fail("it is cut off within its header");
    size = load<uint16_t>(&file[94]);
    start = load<uint32_t>(&file[96]);
    if (start > file.size()) fail("it is cut off within its header");
    if (size < kShortest || size > start) fail("its header is damaged");
    version = fmt::format("{:d}.{:d}", file[24], file[25]);
    recordCount = load<uint32_t>(&file[100]);
    format = load<uint8_t>(&file[104]) & 0x3F;
    compressed = (load<uint8_t>(&file[104]) & 0xC0) != 0;
    length = load<uint16_t>(&file[105]);
    count = load<uint32_t>(&file[107]);
    for (int axis = 0; axis < 3; ++axis) {
      scale[axis] = load<double>(&file[131 + 8 * axis]);
      offset[axis] = load<double>(&file[155 + 8 * axis]);
    }
    if (size >= kWithLongCounts && file[25] >= 4) {
      trailerStart = load<uint64_t>(&file[235]);
      trailerCount = load<uint32_t>(&file[243]);
      count = std::max(count, load<uint64_t>(&file[247]));
    }
    if (format >= kLasLayouts.size()) fail("its point format {} is not one of 0 to 10", format);
    if (length < kLasLayouts[format].first) fail("its points are too short for their format {}", format);
    requireAtMost(count, kMaxPoints, "points");
  }

  std::string version;
  uint64_t size, start, length, count, format, recordCount, trailerStart = 0, trailerCount = 0;
  bool compressed;
  dvec3 scale{1}, offset{0};
};

/// The variable-length records, before and after the points, by their numbers.
std::map<uint16_t, std::string_view> lasRecords(std::string_view file, const LasHeader& header) {
  std::map<uint16_t, std::string_view> records;
  const auto collect = [&](uint64_t place, uint64_t count, bool extended) {
    const size_t headSize = extended ? 60 : 54;
    for (; count > 0 && place <= file.size() - headSize; --count) {
      const uint64_t size = extended ? load<uint64_t>(&file[place + 20]) : load<uint16_t>(&file[place + 20]);
      const std::string_view owner = file.substr(place + 2, 16), content = file.substr(place + headSize, size);
      if (owner.starts_with("LASF_Projection") || owner.starts_with("laszip"))
        records[load<uint16_t>(&file[place + 18])] = content;
      place += headSize + content.size();
    }
  };
  collect(header.size, header.recordCount, false);
  collect(header.trailerStart, header.trailerCount, true);
  return records;
}

struct LasUnit {
  std::optional<double> metres;
  bool degrees = false;
};

LasUnit unitInGeoKeys(std::string_view keys) {
  constexpr uint16_t kModelType = 1024, kGeographic = 2, kLinearUnit = 3076;
  static const std::map<uint16_t, double> kUnits{{9001, 1}, {9002, 0.3048}, {9003, 1200.0 / 3937}};
  LasUnit unit;
  for (size_t place = 8; place + 8 <= keys.size(); place += 8) {
    const auto key = load<uint16_t>(&keys[place]), value = load<uint16_t>(&keys[place + 6]);
    if (key == kModelType) unit.degrees = value == kGeographic;
    if (key == kLinearUnit && kUnits.contains(value)) unit.metres = kUnits.at(value);
  }
  return unit;
}

/// The last unit of a projected system is that of its axes.
LasUnit unitInWellKnownText(std::string_view text) {
  text = text.substr(0, std::min(text.find("VERT_CS"), text.find("VERTCRS")));
  if (text.find("PROJC") == std::string_view::npos) return {.degrees = text.find("GEOGC") != std::string_view::npos};
  const size_t comma = text.find(',', text.rfind("UNIT["));
  if (comma == std::string_view::npos) return {};
  text.remove_prefix(comma + 1);
  return {parseNumber(trimmed(text.substr(0, text.find_first_of(",]"))))};
}

class LasReader {
 public:
  LasReader(const FileBytes& file, Context& context)
      : file_(file),
        context_(context),
        header_(file.view()),
        records_(lasRecords(file.view(), header_)),
        cloud_(context) {}

  void read() {
    constexpr uint16_t kGeoKeys = 34735, kWellKnownText = 2112;
    LasUnit unit = unitInGeoKeys(records_[kGeoKeys]);
    if (!unit.metres && !unit.degrees) unit = unitInWellKnownText(records_[kWellKnownText]);
    context_.model.unit = unit.metres;
    if (unit.degrees) context_.warnOfDegrees();
    if (header_.compressed) {
      readCompressed();
    } else {
      readPlain();
    }
    context_.addObject("", cloud_.finish());
    const auto text = [&](size_t place) {
      const std::string_view padded = file_.view().substr(place, 32);
      return printable(std::string(padded.substr(0, padded.find('\0'))));
    };
    context_.model.objects.back().properties = propertiesText(
        {{"Version", header_.version}, {"Point format", header_.format}, {"System", text(26)}, {"Software", text(58)}},
        "LAS");
  }

 private:
  void readPlain() {
    constexpr uint64_t kPointsAtOnce = 1 << 16;
    std::string_view rest = file_.view().substr(header_.start, header_.count * header_.length);
    if (const uint64_t present = rest.size() / header_.length; present < header_.count)
      fail("it is cut off: it has {} of {} points", present, header_.count);
    while (!rest.empty()) {
      const std::string_view points = rest.substr(0, kPointsAtOnce * header_.length);
      addPoints(points);
      rest.remove_prefix(points.size());
      file_.readUpTo(rest.data());
    }
  }

  void readCompressed() {
    constexpr uint16_t kLaszip = 22204;
    const std::string_view settings = records_[kLaszip];
    if (settings.size() < 16) fail("it is compressed, but does not say how");
    const bool hasWaveforms = header_.format == 4 || header_.format == 5 || header_.format > 8;
    if (load<uint16_t>(settings.data()) < 2 || hasWaveforms)
      fail("it has waveforms or the compression of LASzip 1; unpack it to LAS with laszip or PDAL");
    const Json argument{{"start", header_.start},
                        {"count", header_.count},
                        {"format", header_.format},
                        {"length", header_.length},
                        {"chunk", load<uint32_t>(&settings[12])}};
    runConverter({"LAZ", "laz.js", argument.dump()}, file_, context_,
                 [&](const Record& record) { addPoints(record.bytes); });
  }

  void addPoints(std::string_view bytes) {
    const size_t colorPlace = kLasLayouts[header_.format].second;
    const uint8_t withheld = header_.format < 6 ? 0x80 : 0x04;
    for (size_t place = 0; place + header_.length <= bytes.size(); place += header_.length) {
      const char* point = &bytes[place];
      if (load<uint8_t>(point + 15) & withheld) continue;
      const dvec3 steps(load<int32_t>(point), load<int32_t>(point + 4), load<int32_t>(point + 8));
      const char* color = point + colorPlace;
      cloud_.add(
          steps * header_.scale + header_.offset,
          colorPlace ? vec3(load<uint16_t>(color), load<uint16_t>(color + 2), load<uint16_t>(color + 4)) : vec3(0),
          load<uint16_t>(point + 12));
    }
    done_ += bytes.size() / header_.length;
    context_.progress(static_cast<double>(done_) / static_cast<double>(header_.count));
  }

  FileBytes file_;
  Context& context_;
  LasHeader header_;
  std::map<uint16_t, std::string_view> records_;
  CloudBuilder cloud_;
  uint64_t done_ = 0;
};

}  // namespace

void readLas(const FileBytes& file, Context& context) {
  LasReader(file, context).read();
}

}  // namespace scancast::importing
