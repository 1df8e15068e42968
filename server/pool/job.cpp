#include "server/pool/job.hpp"

#include <algorithm>

namespace scancast {

std::optional<size_t> Job::nextPart(std::optional<size_t> previous) const {
  if (holds_ > 0 || cancelled_ || error_) return std::nullopt;
  if (const auto before = traits_.after.lock(); before && before->hasOpenParts()) return std::nullopt;
  const size_t end = std::min(traits_.parts, delivered_ + traits_.lookahead);
  const auto open = [&](size_t part) { return part < end && states_[part] == PartState::Open; };
  size_t first = delivered_;
  while (first < end && !open(first)) ++first;
  if (first == end) return std::nullopt;
  // In order, strips leave as they are made and all workers end together, but each part needs its tables set up anew.
  if (!pipelined_ || end < traits_.parts) return first;

  // The next job will fill the gaps at the end of this one, so workers keep to runs of parts: they go on where they
  // ended, or take a run that nobody is heading into, or a good half of the longest.
  if (previous && open(*previous + 1)) return *previous + 1;
  size_t longestStart = 0, longest = 0;
  for (size_t start = first; start < end; ++start) {
    if (!open(start)) continue;
    if (start == 0 || states_[start - 1] != PartState::Running) return start;
    size_t length = 1;
    while (open(start + length)) ++length;
    if (length > longest) longestStart = start, longest = length;
    start += length;
  }
  return longestStart + longest * 2 / 5;
}

bool Job::hasOpenParts() const {
  return !cancelled_ && !error_ && std::find(states_.begin(), states_.end(), PartState::Open) != states_.end();
}

}  // namespace scancast
