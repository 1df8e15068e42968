// Bounds how often something may happen, while allowing for bursts.
#pragma once

#include <algorithm>

#include "server/net/loop.hpp"

namespace scancast {

/// A token bucket.
class RateLimit {
 public:
  RateLimit(double perSecond, double burst) : perSecond_(perSecond), burst_(burst), tokens_(burst) {}

  /// Spends tokens, on credit if need be. Returns the seconds until the debt is paid.
  double spend(double tokens) {
    const Clock::time_point now = Clock::now();
    tokens_ = std::min(burst_, tokens_ + secondsBetween(filled_, now) * perSecond_) - tokens;
    filled_ = now;
    return std::max(0.0, -tokens_ / perSecond_);
  }
  /// Spends a token if there is one.
  bool allows() {
    spend(0);
    return tokens_ >= 1 && spend(1) == 0;
  }

 private:
  double perSecond_, burst_, tokens_;
  Clock::time_point filled_ = Clock::now();
};

}  // namespace scancast
