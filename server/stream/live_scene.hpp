// A scene as it changes, with the history that finding damage needs.
#pragma once

#include <deque>
#include <optional>
#include <unordered_map>

#include "server/stream/avatar.hpp"
#include "server/world/snapshot.hpp"

namespace scancast {

/// What there is to see in a scene now: its newest snapshot and its users' avatars. It lives on the loop.
class LiveScene {
 public:
  static constexpr size_t kMostAvatarsSeen = 32, kRememberedEdits = 256;

  explicit LiveScene(std::shared_ptr<const Snapshot> snapshot);

  const std::shared_ptr<const Snapshot>& snapshot() const { return snapshot_; }
  /// Rises from 1 with every change.
  uint64_t version() const { return version_; }

  /// `boxes` hold all that differs from the snapshot before.
  void advance(std::shared_ptr<const Snapshot> snapshot, std::vector<Box> boxes);
  void place(const std::string& user, const Pose& pose, uint32_t color);
  void remove(const std::string& user);

  /// The nearest avatars in a view, without those that would be in the camera's face.
  Avatars avatarsSeen(const View& view, const std::string& viewer) const;
  /// Where the scene has changed since a revision. Nothing if that is too long ago.
  std::optional<std::vector<Box>> editsSince(uint64_t revision) const;

 private:
  struct Step {
    uint64_t from;
    std::vector<Box> boxes;
  };
  struct Figure {
    dvec3 eye;  ///< The avatar's, here for a quick search.
    std::shared_ptr<const Avatar> avatar;
  };

  std::shared_ptr<const Snapshot> snapshot_;
  uint64_t version_ = 1;
  double headSize_;
  std::deque<Step> steps_;
  std::vector<Figure> crowd_;
  std::unordered_map<std::string, size_t> places_;  ///< In `crowd_`.
};

}  // namespace scancast
