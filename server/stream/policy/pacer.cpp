#include "server/stream/policy/pacer.hpp"

namespace scancast {

void Pacer::onView(Clock::time_point now) {
  series_ = !rests(now);
  restsAt_ = now + kRest;
}

std::optional<Pacer::Due> Pacer::next(const ClientStream& stream, uint64_t sceneVersion, Clock::time_point now) const {
  if (stream.assignment().task || !stream.writable(now)) return std::nullopt;
  if (stream.state() == ClientStream::State::Owed) return Due{Work::Fresh, now};
  if (!stream.picture()) return std::nullopt;

  const auto [lastWork, ended] = stream.lastFinished();
  const bool fresh = lastWork == Work::Fresh;
  std::optional<Due> first;
  // Of those that are due already, the one that is offered first wins.
  const auto offer = [&](Work work, Clock::time_point time) {
    if (!first || (first->time > now && time < first->time)) first = {work, time};
  };
  if (!stream.picture()->final) offer(Work::Refine, std::max(restsAt_, fresh ? ended + kPause : ended));
  if (stream.sceneVersion() != sceneVersion) offer(Work::FindDamage, ended + (fresh ? kRest : kPause));
  return first;
}

}  // namespace scancast
