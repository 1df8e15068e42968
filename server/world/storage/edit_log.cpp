#include "server/world/storage/edit_log.hpp"

#include <fmt/format.h>

namespace scancast {

Error damagedLog(std::string_view cause) {
  return {"storage", fmt::format("the edit log is damaged: {}", cause)};
}

Error rewoundLog() {
  return {kRewound, "the edit log has lost its newest edits"};
}

void checkLogFormat(int64_t format) {
  if (format <= kLogFormat) return;
  throw Error("storage", fmt::format("the edit log has format {}, from a newer Scancast; this one reads format {}",
                                     format, kLogFormat));
}

std::vector<std::string_view> partsBetween(char separator, std::string_view text) {
  std::vector<std::string_view> parts;
  for (size_t start = 0; start < text.size();) {
    const size_t end = std::min(text.find(separator, start), text.size());
    if (end > start) parts.push_back(text.substr(start, end - start));
    start = end + 1;
  }
  return parts;
}

}  // namespace scancast
