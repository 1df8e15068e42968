#include "server/stream/policy/damage_policy.hpp"

namespace scancast {

void DamagePolicy::onUpdated(Clock::time_point now) {
  if (slowUpdate_) seriesUntil_ = now + kSeriesGap;
}

DamagePolicy::Verdict DamagePolicy::judge(double share, bool inPlainSight, bool refined, Clock::time_point now) {
  const double seconds = inPlainSight ? finalSeconds_ * share : 0;
  editMayInterrupt_ = editMayInterrupt_ || inPlainSight;
  slowUpdate_ = refined && seconds > kSlowUpdateSeconds;
  return {.update = !slowUpdate_ || now >= seriesUntil_, .delaysRefining = seconds > kSlowUpdateSeconds / 2};
}

bool DamagePolicy::editInterrupts(Work work) const {
  return editMayInterrupt_ && (work == Work::Refine || (work == Work::Update && slowUpdate_));
}

}  // namespace scancast
