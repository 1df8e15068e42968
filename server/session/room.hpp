// Who is in a scene, whom they follow, and the messages that go to all of them.
#pragma once

#include <map>
#include <set>

#include "server/net/rate_limit.hpp"
#include "server/stream/channel.hpp"
#include "server/world/presence.hpp"
#include "server/world/world.hpp"

namespace scancast {

/// Someone to whom a room shows a camera: a user of this server, or a video player.
class Spectator {
 public:
  virtual ~Spectator() = default;

  virtual ClientStream& stream() = 0;
  /// A message for everyone in the scene.
  virtual void tell(const Bytes& /*message*/) {}
  /// The user whom they followed has left, and last saw `view`.
  virtual void onLeaderLeft(const View& view) = 0;
  /// The room closes. They must leave it now.
  virtual void dismiss() = 0;

  /// The channel that they are on, while they are in a room.
  Channel* channel() const { return channel_; }

 private:
  friend class Room;
  Channel* channel_ = nullptr;
  std::string own_, leader_;  ///< Ids of users, or empty.
};

/// A scene and all who are in it, on this server and others. It lives on the loop.
class Room {
 public:
  static std::shared_ptr<Room> open(Services& services, std::shared_ptr<World> world, Presence& presence);
  Room(Services& services, std::shared_ptr<World> world, Presence& presence);

  World& world() const { return *world_; }
  const std::shared_ptr<const Snapshot>& snapshot() const { return scene_.snapshot(); }
  View startView() const { return {.pose = snapshot()->model->start}; }
  /// The colour that fewest users have.
  uint32_t freeColor() const;
  /// The user whose camera `user` shows: they, or whom they follow in the end. Throws `Error` if they are not here.
  const PresentUser& leaderOf(const std::string& user) const;
  /// Whether `user` is `other` or follows them, however indirectly. Throws `Error` if `user` is not here.
  bool leadsTo(const std::string& user, const std::string& other) const;

  /// Those who have an avatar, up to a number.
  std::vector<const PresentUser*> walkers(size_t most) const;

  /// Adds a user of this server.
  void enter(Spectator& spectator, const PresentUser& user);
  /// Adds a video player. Throws `Error` if the leader is not here.
  void watch(Spectator& spectator, const std::string& leader);
  void leave(Spectator& spectator);
  /// Takes a change of a local user's name, colour, view or leader, or of what they present, and their invitations.
  void update(const PresentUser& user);
  void point(const std::string& user, const dvec3& position);
  /// The user's own camera, whoever they follow.
  Channel& channelOf(const std::string& user) { return *members_.at(user).channel; }

  void onPresence(const PresenceEvent& event);
  /// The daylight of a model has got better, which matters if it is this room's.
  void onLightChanged(const Group* model);
  void close();

 private:
  struct Member {
    PresentUser user;
    uint64_t arrival = 0;
    Spectator* spectator = nullptr;  ///< Null on another server.
    std::unique_ptr<Channel> channel;
  };

  /// A user, whom they follow, whom that one follows, and so on. Throws `Error` if they are not here.
  std::vector<const PresentUser*> chainFrom(const std::string& user) const;
  Member& admit(const PresentUser& user);
  void apply(Member& member, const PresentUser& user);
  void expel(const std::string& user);
  /// Puts a spectator on the channel that they should be on.
  void tune(Spectator& spectator);
  void onChange(const Change& change);
  void passOn(const Member& member, const PresentUser& news);
  void broadcast(const Bytes& message);
  void usersChanged();
  void sceneChanged();
  void sendUsers();
  void tick();

  Services& services_;
  std::shared_ptr<World> world_;
  Presence& presence_;
  Subscription subscription_;
  LiveScene scene_;
  std::map<std::string, Member> members_;
  std::set<Spectator*> spectators_, followers_;
  uint64_t arrivals_ = 0;
  // What concerns everyone is gathered, for longer in a crowd.
  Alarm usersAlarm_, notesAlarm_, viewsAlarm_, sceneAlarm_;
  Clock::time_point nextUsers_, nextNotes_, nextTick_;
  RateLimit points_{50, 100}, invitations_{1, 5};
};

}  // namespace scancast
