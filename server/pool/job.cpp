#include "server/pool/job.hpp"

#include <algorithm>

namespace scancast {

std::optional<size_t> Job::nextPart() const {
  if (holds_ > 0 || cancelled_ || error_) return std::nullopt;
  if (const auto before = traits_.after.lock(); before && before->hasOpenParts()) return std::nullopt;
  const size_t end = std::min(traits_.parts, delivered_ + traits_.lookahead);
  // A worker that skips a part must set its tables up again, but strips leave as they are made, and all end together.
  for (size_t part = delivered_; part < end; ++part) {
    if (states_[part] == PartState::Open) return part;
  }
  return std::nullopt;
}

bool Job::hasOpenParts() const {
  return !cancelled_ && !error_ && std::find(states_.begin(), states_.end(), PartState::Open) != states_.end();
}

}  // namespace scancast
