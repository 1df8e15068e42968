// Lets any model file be gzipped.
#pragma once

#include <string>

namespace scancast::importing {

/// Unpacks gzip data, within the limits on expansion. Other bytes are returned as they are.
std::string withoutGzip(std::string bytes);

}  // namespace scancast::importing
