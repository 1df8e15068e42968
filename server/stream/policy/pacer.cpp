#include "server/stream/policy/pacer.hpp"

#include "server/stream/version.hpp"

namespace scancast {

void Pacer::onView(Clock::time_point now, bool predicted) {
  series_ = predicted || !rests(now);
  predicted_ = predicted;
  restsAt_ = now + (predicted ? kRestAfterPrediction : kRest);
}

void Pacer::renewSurround(int faces, Clock::time_point time) {
  surround_ = {newVersion(), faces, time};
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
  const bool final = stream.picture()->final;
  const Clock::time_point rested = std::max(restsAt_, fresh ? ended + kPause : ended);
  const bool owedSurround = stream.reprojects() && stream.surroundFacesSent(surround_.version) < surround_.faces;
  if (owedSurround && (final || !fresh)) offer(Work::Surround, std::max(rested, surround_.from));
  if (!final) offer(Work::Refine, rested);
  if (stream.sceneVersion() != sceneVersion || stream.allDamaged()) {
    offer(Work::FindDamage, predicted_ ? rested : ended + (fresh ? kRest : kPause));
  }
  return first;
}

}  // namespace scancast
