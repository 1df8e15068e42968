#include "core/import/scans/e57_file.hpp"

#include <boost/crc.hpp>

#include "core/import/files/binary.hpp"
#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

constexpr uint64_t kChecksumSize = 4;
using Castagnoli = boost::crc_optimal<32, 0x1EDC6F41, UINT32_MAX, UINT32_MAX, true, true>;

/// The values of one field. Each packet adds to its bytes, and a value may lie across two.
class E57Stream {
 public:
  E57Stream(const pugi::xml_node& field, size_t index) : index_(index) {
    const std::string_view type = field.attribute("type").value();
    isFloat_ = type == "Float";
    if (isFloat_) {
      width_ = std::string_view(field.attribute("precision").value()) == "single" ? 32 : 64;
      return;
    }
    if (type != "Integer" && type != "ScaledInteger") fail("its field {} is not a number", field.name());
    least_ = field.attribute("minimum").as_llong(INT64_MIN);
    width_ = std::bit_width(static_cast<uint64_t>(field.attribute("maximum").as_llong(INT64_MAX)) - least_);
    scale_ = field.attribute("scale").as_double(1);
    offset_ = field.attribute("offset").as_double(0);
  }

  /// Its place among the streams of a packet.
  size_t index() const { return index_; }
  uint64_t available() const { return width_ == 0 ? UINT64_MAX : (8 * size_ - bit_) / width_; }

  void append(std::string_view more) {
    constexpr size_t kSlack = 16;  // So that `next` may load whole words.
    bytes_.resize(size_);
    bytes_.erase(0, bit_ / 8).append(more);
    bit_ %= 8;
    size_ = bytes_.size();
    requireAtMost(size_, uint64_t{1} << 30, "bytes of one field ahead of the others");
    bytes_.resize(size_ + kSlack);
  }

  double next() {
    uint64_t bits = 0;
    if (width_ > 0) {
      const char* first = &bytes_[bit_ / 8];
      const size_t shift = bit_ % 8;
      bits = load<uint64_t>(first) >> shift | (shift > 0 ? load<uint64_t>(first + 8) << (64 - shift) : 0);
      bits &= UINT64_MAX >> (64 - width_);
      bit_ += width_;
    }
    if (!isFloat_) return static_cast<double>(static_cast<int64_t>(bits + least_)) * scale_ + offset_;
    return width_ == 32 ? std::bit_cast<float>(static_cast<uint32_t>(bits)) : std::bit_cast<double>(bits);
  }

 private:
  size_t index_, width_ = 0, size_ = 0, bit_ = 0;
  bool isFloat_;
  uint64_t least_ = 0;
  double scale_ = 1, offset_ = 0;
  std::string bytes_;
};

/// The streams of a data packet.
std::vector<std::string_view> streamsIn(std::string_view packet) {
  const size_t count = packet.size() >= 2 ? load<uint16_t>(packet.data()) : packet.size() + 1;
  if (2 + 2 * count > packet.size()) fail("a packet of its points is damaged");
  std::string_view rest = packet.substr(2 + 2 * count);
  std::vector<std::string_view> streams;
  for (size_t index = 0; index < count; ++index) {
    streams.push_back(rest.substr(0, load<uint16_t>(&packet[2 + 2 * index])));
    rest.remove_prefix(streams.back().size());
  }
  return streams;
}

}  // namespace

E57File::E57File(FileBytes bytes) : bytes_(std::move(bytes)) {
  const std::string_view file = bytes_.view();
  if (!file.starts_with("ASTM-E57")) fail("it is not an E57 file");
  if (file.size() < 48) fail("it is cut off within its header");
  const auto length = load<uint64_t>(&file[16]);
  if (length > file.size()) fail("it is cut off: it has {} of {} bytes", file.size(), length);
  pageSize_ = load<uint64_t>(&file[40]);
  if (pageSize_ <= kChecksumSize || pageSize_ > file.size()) fail("its header is damaged");
  auto place = load<uint64_t>(&file[24]);
  const std::string text = read(place, load<uint64_t>(&file[32]));
  if (!xml_.load_buffer(text.data(), text.size()) || !root()) fail("its description is not valid XML");
}

std::string E57File::read(uint64_t& place, uint64_t size) {
  const std::string_view file = bytes_.view();
  const uint64_t payload = pageSize_ - kChecksumSize;
  std::string result;
  while (result.size() < size) {
    const uint64_t within = place % pageSize_, page = place - within;
    if (page > file.size() - pageSize_ || within >= payload) fail("it is cut off, or points beyond its end");
    Castagnoli checksum;
    checksum.process_bytes(&file[page], payload);
    if (checksum.checksum() != load<uint32_t>(&file[page + payload], std::endian::big))
      fail("it is damaged: the checksum at byte {} is wrong", page + payload);
    const uint64_t taken = std::min(size - result.size(), payload - within);
    result.append(&file[place], taken);
    place += within + taken == payload ? taken + kChecksumSize : taken;
  }
  return result;
}

void E57File::forEachRecord(const pugi::xml_node& vector, std::span<const std::string_view> fields,
                            const std::function<void(std::span<const double>)>& action) {
  constexpr char kDataPacket = 1;
  std::vector<std::pair<E57Stream, size_t>> streams;  // With their places in `fields`.
  size_t index = 0;
  for (const pugi::xpath_node& leaf : vector.child("prototype").select_nodes(".//*[not(*)]")) {
    const auto wanted = std::ranges::find(fields, leaf.node().name());
    if (wanted != fields.end()) streams.emplace_back(E57Stream(leaf.node(), index), wanted - fields.begin());
    ++index;
  }
  uint64_t left = vector.attribute("recordCount").as_ullong(), place = vector.attribute("fileOffset").as_ullong();
  if (left == 0) return;
  place = load<uint64_t>(&read(place, 32)[16]);
  std::vector<double> values(fields.size());
  while (left > 0) {
    const std::string head = read(place, 4);
    const size_t length = load<uint16_t>(&head[2]) + size_t{1};
    if (length < head.size() || head[0] > 2) fail("a packet of its points is damaged");
    const std::string packet = read(place, length - head.size());
    if (head[0] != kDataPacket) continue;
    const std::vector<std::string_view> pieces = streamsIn(packet);
    if (pieces.size() != index) fail("a packet of its points has {} fields, not {}", pieces.size(), index);
    uint64_t ready = left;
    for (auto& [stream, slot] : streams) {
      stream.append(pieces[stream.index()]);
      ready = std::min(ready, stream.available());
    }
    for (left -= ready; ready > 0; --ready) {
      for (auto& [stream, slot] : streams) values[slot] = stream.next();
      action(values);
    }
    bytes_.readUpTo(bytes_.view().data() + place);
  }
}

}  // namespace scancast::importing
