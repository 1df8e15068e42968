#include "server/pool/job.hpp"

#include <algorithm>

namespace scancast {

std::optional<size_t> Job::nextPart(std::optional<size_t> previous) const {
  if (holds_ > 0 || cancelled_ || error_) return std::nullopt;
  if (const auto before = traits_.after.lock(); before && before->hasOpenParts()) return std::nullopt;
  const size_t end = std::min(traits_.parts, delivered_ + traits_.lookahead);
  const auto open = [&](size_t part) { return part < end && states_[part] == PartState::Open; };
  // Going on where one ended keeps the renderer's tables.
  if (previous && open(*previous + 1)) return *previous + 1;

  // Otherwise take the first run of open parts that nobody is heading into, or a good half of the longest. The
  // earlier half then tends to end first, and what is left to share is a frame's last parts, which are small.
  size_t longestStart = 0, longest = 0;
  for (size_t start = delivered_; start < end; ++start) {
    if (!open(start)) continue;
    if (start == 0 || states_[start - 1] != PartState::Running || end < traits_.parts) return start;
    size_t length = 1;
    while (open(start + length)) ++length;
    if (length > longest) longestStart = start, longest = length;
    start += length;
  }
  if (longest == 0) return std::nullopt;
  return longestStart + longest * 2 / 5;
}

bool Job::hasOpenParts() const {
  return !cancelled_ && !error_ && std::find(states_.begin(), states_.end(), PartState::Open) != states_.end();
}

}  // namespace scancast
