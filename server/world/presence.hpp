// Who is in which scene, as the servers of a cluster tell each other.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/geometry/view.hpp"
#include "server/world/listeners.hpp"

namespace scancast {

/// What other servers know of a user.
struct PresentUser {
  std::string id, scene, name;
  uint32_t color = 0;
  std::optional<View> view;                      ///< Absent before their first.
  std::string following;                         ///< Their leader's id, or empty.
  std::string person;                            ///< The same for all connections of one browser; see `personOf`.
  uint32_t invitations = 0;                      ///< How often they have asked everyone to follow them.
  std::shared_ptr<const std::string> presented;  ///< JSON for their followers, or null.
  uint32_t tab = 0;  ///< Tells a person's pages apart, and outlasts a page's connections. 0 if they named none.
  IdList selected;

  bool operator==(const PresentUser&) const = default;
};

/// News of a user of another server.
struct PresenceEvent {
  enum class Kind : uint8_t { Updated, Left, Pointed };  ///< A user joins with their first `Updated`.
  Kind kind;
  PresentUser user;
  dvec3 point{0};  ///< For `Pointed`.
};

/// Shares users between servers. This base class is for a server that is alone, and tells nobody. Thread-safe; no call
/// waits for the network.
class Presence {
 public:
  Presence();
  virtual ~Presence() = default;

  /// Unique across servers and restarts, of ASCII letters, digits and hyphens.
  std::string newUserId();

  /// Tells of a user of this server, as often as they change: the newest state is sent at a bounded rate.
  virtual void update(const PresentUser& /*user*/) {}
  virtual void leave(const std::string& /*user*/) {}
  virtual void point(const std::string& /*user*/, const dvec3& /*position*/) {}

  /// Tells, from any thread, of other servers' users in all scenes. Those who are already there come during the call.
  [[nodiscard]] virtual Subscription listen(const Listeners<PresenceEvent>::Listener& /*listener*/) { return nullptr; }
  /// Other servers' users in one scene.
  virtual std::vector<PresentUser> usersIn(const std::string& /*scene*/) { return {}; }

 protected:
  const std::string& serverId() const { return serverId_; }

 private:
  std::string serverId_;
  std::atomic<uint64_t> users_{0};
};

}  // namespace scancast
