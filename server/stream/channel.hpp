// One user's camera and the streams that show it. It asks the policies what to draw next, and starts the tasks.
#pragma once

#include "server/stream/live_scene.hpp"
#include "server/stream/policy/damage_policy.hpp"
#include "server/stream/policy/grouping.hpp"
#include "server/stream/policy/pacer.hpp"
#include "server/stream/task.hpp"

namespace scancast {

/// A fresh frame is finished even if the view moves on, or a user who keeps moving would see none. A new view ends all
/// other work at once. It lives on the loop.
class Channel {
 public:
  /// `scene` must outlive it.
  Channel(Services& services, const LiveScene& scene, std::string user, const View& view);
  ~Channel();

  const View& view() const { return view_; }
  /// `selected` holds objects' ids. All streams get a frame, even if nothing differs. Those that reproject get it for
  /// the `prediction`, if there is one.
  void setView(const View& view, const std::vector<std::string>& selected,
               const std::optional<Prediction>& prediction = std::nullopt);

  /// The stream of the camera's own user `leads`.
  void add(ClientStream& stream, bool leads);
  void remove(ClientStream& stream);
  /// A follower has made a new request, and is owed a frame.
  void onRequest(ClientStream& stream);
  /// The stream's link may have room again.
  void onWritable(ClientStream& stream);

  void onSceneChanged() { advance(); }
  /// The scene's daylight is better than it was.
  void onLightChanged();
  /// Gives up slow work that would keep an edit in these boxes from showing.
  void onEdit(const std::vector<Box>& boxes);

 private:
  using Group = std::vector<ClientStream*>;

  void outdate(ClientStream& stream);
  void announceCamera(Clock::time_point now);
  void renewSurround(Clock::time_point time);
  /// Starts all work that is due.
  void advance();
  /// What is due for a stream now. If that is only a matter of time, the alarm is set.
  std::optional<Work> dueWork(const ClientStream& stream, Clock::time_point now);
  bool waitsForLeader(const ClientStream& follower, Clock::time_point now);
  void overlap(ClientStream& stream, Clock::time_point now);

  void start(ClientStream& first, Work work, Clock::time_point now);
  void draw(Work work, const Group& group, Task* waiting = nullptr);
  void drawSurround(Group group);
  void findDamage(const Group& group);
  void onDone(const Task::Order& order, const std::optional<Damage>& damage);
  void repair(Task::Order order, const Damage& damage);

  Pass passFor(const ClientStream& stream, Work work) const;
  bool predictsFor(const ClientStream& stream, Work work) const;
  /// The view at the size to render: the largest that any of the streams shows.
  View viewFor(const Group& group, Work work, const std::vector<Format>& formats) const;
  Task::Order orderOf(Work work, const Group& group, const View& view, Pass pass);

  Services& services_;
  const LiveScene& scene_;
  std::string user_;
  std::vector<std::string> selected_;
  View view_;
  std::optional<Prediction> prediction_;
  uint64_t settingsId_;
  Clock::time_point cameraAnnouncedAt_;
  Pacer pacer_;
  Grouping grouping_;
  DamagePolicy damagePolicy_;
  std::shared_ptr<Account> leaderAccount_ = std::make_shared<Account>(), followerAccount_ = std::make_shared<Account>();
  Alarm alarm_;
};

}  // namespace scancast
