// The viewer's files, which are built into the program.
#pragma once

#include <string_view>

namespace scancast {

/// A file of the viewer, built into the program.
struct Asset {
  std::string_view path;         ///< Relative to the viewer's root, without a leading slash.
  std::string_view contentType;  ///< Ready for the HTTP header.
  std::string_view etag;         ///< A hash of the bytes, in the quotes that HTTP wants.
  std::string_view bytes;
};

/// The file at a URL path such as "/main.js", or null. "/" is the page itself. The result lives for ever.
const Asset* findAsset(std::string_view path);

}  // namespace scancast
