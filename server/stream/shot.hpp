// What one rendering shows, what is remembered of it, and the tags in it.
#pragma once

#include "core/render/frame.hpp"
#include "server/stream/avatar.hpp"
#include "server/world/snapshot.hpp"

namespace scancast {

/// All that decides the pixels of one rendering.
struct Shot {
  View view;  ///< At the size to render.
  Pass pass = Pass::Quick;
  std::vector<ObjectNumber> selected;
  std::shared_ptr<const Snapshot> snapshot;
  Avatars avatars;
  std::optional<Pose> userPose;  ///< Set if the view is a predicted one, or a part of the surround.

  Camera camera() const { return {view.pose, view.width, view.height, snapshot->scene->bounds()}; }
  std::shared_ptr<const Frame> frame() const;
  /// Whether the sweep of another engine than the S-buffer may take seconds to prepare.
  bool slow() const { return view.engine != EngineKind::Auto && view.engine != EngineKind::SBuffer; }
};

/// What is remembered of a shot once it is drawn. It does not keep the snapshot alive, nor so its light buffers.
struct ShotRecord {
  explicit ShotRecord(const Shot& shot);

  View view;
  Pass pass;
  uint64_t revision;
  Avatars avatars;
  Pass passAfter;  ///< The pass that refines it. That is its own if only the format can get better.
  bool passAfterIsLast;
};

/// Where a label belongs in a picture, from 0 to 1.
struct Tag {
  bool isNote;
  std::string id;  ///< A user's, or a note's.
  double x, y;
  dvec3 position;

  bool operator==(const Tag&) const = default;
};

/// The tags of the avatars, and of the nearest notes, that nothing hides.
std::vector<Tag> visibleTags(const Shot& shot);

}  // namespace scancast
