// Reads the URLs of requests, and those that are given on the command line.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "protocol/view_fields.hpp"

namespace scancast {

/// The decoded path and query of a request.
struct Target {
  std::vector<std::string> path;
  TextFields query;
  std::string authority;  ///< If the target was a whole URL.
};
/// Also takes characters that should have been percent-encoded, since browsers and proxies send some as they are.
std::optional<Target> parseTarget(std::string_view text);

/// Where a viewer's link leads.
struct ViewerUrl {
  bool tls = false;
  std::string host, port, authority;
  std::string socketPath;  ///< Of the WebSocket, encoded.
  TextFields fragment;
};
/// Takes http, https, ws and wss. Throws `Error`.
ViewerUrl parseViewerUrl(std::string_view text);

/// The value of the first field of that name.
std::optional<std::string> findField(const TextFields& fields, std::string_view name);

}  // namespace scancast
