#include "core/import/files/gzip.hpp"

#include <zlib.h>

#include <memory>

#include "core/import/limits.hpp"

namespace scancast::importing {

std::string withoutGzip(std::string bytes) {
  if (!hasGzip(bytes)) return bytes;
  constexpr size_t kStep = 1 << 20;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  std::string unpacked;
  for (size_t read = 0;;) {
    const size_t offered = std::min(kStep, bytes.size() - read);
    unpacked.resize(unpacked.size() + kStep);
    stream.next_in = reinterpret_cast<Bytef*>(bytes.data() + read);
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(&unpacked[unpacked.size() - kStep]);
    stream.avail_out = kStep;
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) fail("its gzip data is damaged or cut off");
    read += offered - stream.avail_in;
    unpacked.resize(unpacked.size() - stream.avail_out);
    requireModestExpansion(bytes.size(), unpacked.size());
    if (status != Z_STREAM_END) continue;
    // A file may be several streams in a row.
    if (bytes.compare(read, 2, "\x1F\x8B") != 0) return unpacked;
    inflateReset(&stream);
  }
}

}  // namespace scancast::importing
