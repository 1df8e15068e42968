#include "server/stream/policy/grouping.hpp"

#include <algorithm>

namespace scancast {
namespace {

bool takeSameFreshFrames(const ClientStream& one, const ClientStream& other) {
  return one.exact() == other.exact() && one.reprojects() == other.reprojects();
}

bool canShare(const ClientStream& stream, const ClientStream& first, Work work, Clock::time_point now) {
  using State = ClientStream::State;
  if (work == Work::Fresh) {
    return stream.state() == State::Owed && stream.writable(now) && takeSameFreshFrames(stream, first);
  }
  // These frames are paced, so a link that is still busy can join.
  if (stream.state() != State::Resting || !stream.picture() || stream.outbox().holdsStrips()) return false;
  const ShownPicture& picture = *stream.picture();
  if (picture.format.whole && !stream.writable(now)) return false;
  if (work == Work::Surround) return stream.reprojects();
  if (work == Work::FindDamage) return picture.shot == first.picture()->shot;
  return !picture.final && picture.shot->passAfter == first.picture()->shot->passAfter;
}

}  // namespace

Format formatFor(const ClientStream& stream, Work work) {
  if (work == Work::Fresh) return stream.freshFormat();
  return work == Work::Refine ? stream.stillFormat(stream.picture()->shot->passAfterIsLast) : stream.picture()->format;
}

void Grouping::add(ClientStream& stream, bool leads) {
  streams_.push_back(&stream);
  if (leads) leader_ = &stream;
}

void Grouping::remove(ClientStream& stream) {
  std::erase(streams_, &stream);
  waitsUntil_.erase(&stream);
  if (leader_ == &stream) leader_ = nullptr;
}

Clock::time_point Grouping::waitForLeader(const ClientStream& follower, Clock::time_point now) {
  const bool frameIsNear = leader_ && (leader_->assignment().task || leader_->writable(now));
  if (!frameIsNear || !takeSameFreshFrames(follower, *leader_)) return now;
  return waitsUntil_.try_emplace(&follower, now + kLongestWaitForLeader).first->second;
}

std::vector<ClientStream*> Grouping::gather(ClientStream& first, Work work, Clock::time_point now) {
  std::vector<ClientStream*> group{&first};
  std::vector<Format> formats{formatFor(first, work)};
  int64_t sparePixels = std::max(kMostFollowerPixels, 2 * formats.front().pixels());
  for (ClientStream* stream : streams_) {
    if (stream == &first || stream == leader_ || !canShare(*stream, first, work, now)) continue;
    const Format format = formatFor(*stream, work);
    if (&first == leader_ && work == Work::Fresh && std::ranges::find(formats, format) == formats.end()) {
      if (format.pixels() > sparePixels) {
        waitsUntil_[stream] = now;
        continue;
      }
      sparePixels -= format.pixels();
      formats.push_back(format);
    }
    group.push_back(stream);
  }
  for (const ClientStream* stream : group) waitsUntil_.erase(stream);
  return group;
}

}  // namespace scancast
