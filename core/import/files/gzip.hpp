// Lets any model file be gzipped.
#pragma once

#include <string>
#include <string_view>

namespace scancast::importing {

inline bool hasGzip(std::string_view bytes) {
  return bytes.starts_with("\x1F\x8B\x08");
}

/// Unpacks gzip data, within the limits on expansion. Other bytes are returned as they are.
std::string withoutGzip(std::string bytes);

}  // namespace scancast::importing
