// Where a connection finds its scene's room, and is counted against the limit on users.
#pragma once

#include "server/access/access.hpp"
#include "server/session/room.hpp"
#include "server/world/catalogue/catalogue.hpp"

namespace scancast {

/// The rooms of a server, and its count of users. It lives on the loop.
class Lobby : public std::enable_shared_from_this<Lobby> {
 public:
  static std::shared_ptr<Lobby> open(Services& services, Catalogue& catalogue, Access access, size_t maxUsers);
  Lobby(Services& services, Catalogue& catalogue, Access access, size_t maxUsers);

  Services& services() const { return services_; }
  Catalogue& catalogue() const { return catalogue_; }
  const Access& access() const { return access_; }
  size_t userCount() const { return *userCount_; }

  /// Opens the scene of that name, or the first for an empty one. `done` is called on the loop: from here if the scene
  /// is open already.
  void openScene(const std::string& name, std::function<void(const SceneOutcome&)> done);
  /// The room of a scene that is open. It closes when nobody else holds it. Throws `Error`.
  std::shared_ptr<Room> room(const std::string& name);
  /// Counts a user for as long as the result lives. Throws `Error` if the server is full or draining.
  [[nodiscard]] std::shared_ptr<void> admit();
  /// Dismisses everyone, and admits no more.
  void drain();
  bool draining() const { return draining_; }

 private:
  void onReplaced(const std::shared_ptr<World>& world);
  void onPresence(const PresenceEvent& event);
  void onLightChanged(const Group* model);
  void closeRoom(const std::string& name);
  void closeEmptyRooms();

  Services& services_;
  Catalogue& catalogue_;
  Access access_;
  size_t maxUsers_;
  std::shared_ptr<size_t> userCount_ = std::make_shared<size_t>(0);
  bool draining_ = false;
  std::map<std::string, std::shared_ptr<Room>> rooms_;
  Alarm sweepAlarm_;
  std::map<uint64_t, std::function<void(const SceneOutcome&)>> opening_;
  uint64_t openings_ = 0;
  Subscription replacements_, presence_, daylight_;
};

}  // namespace scancast
