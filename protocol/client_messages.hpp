// What a client may say over the WebSocket, as docs/protocol.md describes it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/error.hpp"
#include "protocol/edit.hpp"
#include "protocol/stream_fields.hpp"
#include "protocol/view_fields.hpp"

namespace scancast {

constexpr int kProtocolVersion = 1;
constexpr size_t kLongestMessage = 512 << 10;  ///< In bytes, as are the lengths below.
constexpr int kDeepestNesting = 16;
constexpr size_t kLongestUserName = 128, kLongestWord = 512;
constexpr size_t kMostProbeRays = 32, kLongestPresented = 48 << 10;
constexpr double kLargestSnapRadius = 64;  ///< In pixels.

struct ProfileMessage {
  std::optional<std::string> name;
  std::optional<uint32_t> color;
};
struct HelloMessage {
  std::string scene, token, key;  ///< Empty if not given.
  ProfileMessage profile;
  uint32_t tab = 0;  ///< 0 if not given.
};
struct ViewMessage {
  uint32_t seq = 0;
  ViewChange change;
  std::optional<IdList> selected;
  StreamChange stream;
};
struct AckMessage {
  uint64_t strips = 0;
};
struct FollowMessage {
  std::string user;  ///< Empty to stop.
};
struct PickMessage {
  double x = 0, y = 0;
  double snap = 0;  ///< A radius in pixels.
};
struct ProbeMessage {
  struct Segment {
    dvec3 origin, direction;  ///< The direction has unit length.
    double length;
  };
  std::vector<Segment> rays;
  bool walking = false;  ///< Doors let the rays through.
};
struct PointMessage {
  dvec3 position;
};
struct LocateMessage {
  std::string user;
};
struct WhereaboutsMessage {};
struct InviteMessage {};
struct PresentMessage {
  std::string state;  ///< A JSON object.
};
struct StandMessage {
  std::optional<size_t> storey;
  std::optional<dvec3> near;
  std::optional<double> eyeHeight;
};

struct ClientMessage {
  /// A bad message's body is the `Error` to answer it with.
  std::variant<HelloMessage, ViewMessage, AckMessage, FollowMessage, PickMessage, ProbeMessage, PointMessage,
               LocateMessage, ProfileMessage, WhereaboutsMessage, InviteMessage, PresentMessage, StandMessage, Edit,
               Error>
      body;
  std::string id;               ///< Its `id` as JSON, to be repeated in the answer. Empty if it has none.
  std::optional<uint32_t> seq;  ///< If it is a `view`, even a bad one, that has a valid `seq`.
};

/// Takes any bytes.
ClientMessage parseClientMessage(std::string_view text);

}  // namespace scancast
