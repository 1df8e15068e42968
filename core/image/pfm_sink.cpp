#include "core/image/pfm_sink.hpp"

#include <fmt/core.h>

#include <bit>

namespace scancast {

PfmSink::PfmSink(int width, int height, WriteAt output) : output_(std::move(output)) {
  const char* byteOrder = std::endian::native == std::endian::little ? "-1.0" : "1.0";
  const std::string header = fmt::format("Pf\n{} {}\n{}\n", width, height, byteOrder);
  output_(0, {reinterpret_cast<const uint8_t*>(header.data()), header.size()});
  rowEnd_ = header.size() + sizeof(float) * width * height;
}

void PfmSink::write(std::span<const float> row) {
  rowEnd_ -= row.size_bytes();
  output_(rowEnd_, {reinterpret_cast<const uint8_t*>(row.data()), row.size_bytes()});
}

}  // namespace scancast
