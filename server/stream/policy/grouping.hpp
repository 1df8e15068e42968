// Grouping: which of a camera's streams share one rendering. It reads no clock.
#pragma once

#include <unordered_map>

#include "server/stream/client_stream.hpp"

namespace scancast {

/// The format in which a stream would get some work. Any work but a fresh frame needs its picture.
Format formatFor(const ClientStream& stream, Work work);

/// The streams of one camera: its own user's, if they are on this server, and its followers'.
class Grouping {
 public:
  static constexpr std::chrono::milliseconds kLongestWaitForLeader{50};
  /// What followers may add to the leader's frame, beyond formats that it has anyway.
  static constexpr int64_t kMostFollowerPixels = 5'000'000;

  void add(ClientStream& stream, bool leads);
  void remove(ClientStream& stream);
  const std::vector<ClientStream*>& streams() const { return streams_; }
  /// May be null.
  ClientStream* leader() const { return leader_; }

  /// Until when a follower who is owed a frame waits to share the next one of a moving leader.
  Clock::time_point waitForLeader(const ClientStream& follower, Clock::time_point now);
  /// `first`, and then all followers who can share its work now.
  std::vector<ClientStream*> gather(ClientStream& first, Work work, Clock::time_point now);

 private:
  std::vector<ClientStream*> streams_;
  ClientStream* leader_ = nullptr;
  std::unordered_map<const ClientStream*, Clock::time_point> waitsUntil_;
};

}  // namespace scancast
