// The job that finds which pixels of a still picture a change in the scene can touch.
#pragma once

#include <functional>

#include "server/pool/job.hpp"
#include "server/stream/shot.hpp"

namespace scancast {

/// Where a shot's scene differs from an earlier one's.
struct ChangedBoxes {
  std::vector<Box> edits, avatars;

  bool empty() const { return edits.empty() && avatars.empty(); }
};

/// The pixels that changes can touch.
struct Damage {
  std::vector<Rect> rects;
  bool inPlainSight = false;  ///< Some change shows itself, and not at most its shadow.
};

/// Finds the damage to a picture, without shading anything. What is wholly behind opaque faces does none.
class DamageJob final : public Job {
 public:
  /// `shot` has the changes in it. `report` is called by a worker.
  DamageJob(std::shared_ptr<const Shot> shot, ChangedBoxes changes, std::shared_ptr<Account> account,
            std::function<void(Damage)> report);

 private:
  bool run(size_t part, Workspace& workspace) override;
  void finish(std::exception_ptr error) override;

  std::shared_ptr<const Shot> shot_;
  ChangedBoxes changes_;
  Damage damage_;
  std::function<void(Damage)> report_;
};

}  // namespace scancast
