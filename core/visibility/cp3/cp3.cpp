// CP3's vertical sweep: Barkan and Gordon, "CP3: Robust, Output-sensitive Display of Convex Polyhedra in Scanline
// Mode", section 4 and appendix B. Each set of disjoint solids has an active object list of its own. As section 5.2
// suggests, what shows of each set meets the other sets and any loose faces in the depths of the scanline.
#include <utility>

#include "core/visibility/common/scanline_engine.hpp"
#include "core/visibility/cp3/cp3_picture.hpp"
#include "core/visibility/cp3/z_list.hpp"
#include "core/visibility/engines.hpp"

namespace scancast {
namespace {

/// The paper's AOL: the objects that the scanplane cuts, as their axes, ordered by their x-critical points.
class ActiveObjectList {
 public:
  const std::vector<Axis>& axes() const { return axes_; }

  /// Adds an object of the current scanline's bucket. It takes its place in the next `sort`.
  void add(const Axis& axis) { bucket_.push_back(axis); }

  /// The paper's Sil_Update. Objects that have ended go to `ended`.
  void updateSilhouettes(int row, std::vector<ActiveObject*>& ended) {
    size_t kept = 0;
    for (const Axis& axis : axes_) {
      if (axis.object->view().endRow <= row) {
        ended.push_back(axis.object);
      } else {
        axes_[kept++] = axis.object->updateSilhouette(sampleY(row));
      }
    }
    axes_.resize(kept);
  }

  /// The paper's Sort_by_Xcritical and Add_New.
  void sort() {
    // Few objects change places from one scanline to the next. If many do, a general sort is quicker.
    size_t swaps = 0;
    for (size_t next = 1; next < axes_.size() && swaps <= 8 * axes_.size(); ++next) {
      for (size_t place = next; place > 0 && before(axes_[place], axes_[place - 1]); --place, ++swaps) {
        std::swap(axes_[place], axes_[place - 1]);
      }
    }
    if (swaps > 8 * axes_.size()) std::ranges::sort(axes_, before);
    if (bucket_.empty()) return;
    std::ranges::sort(bucket_, before);
    merged_.resize(axes_.size() + bucket_.size());
    std::ranges::merge(axes_, bucket_, merged_.begin(), before);
    std::swap(axes_, merged_);
    bucket_.clear();
  }

 private:
  static bool before(const Axis& one, const Axis& other) {
    return one.left.x != other.left.x ? one.left.x < other.left.x : &one.object->view() < &other.object->view();
  }

  std::vector<Axis> axes_, bucket_, merged_;
};

class Cp3Engine final : public ScanlineEngine {
  const Handover& start(const Sweep& sweep, const Rect& range) override {
    picture_ = &prepareOnce<Cp3Picture>(sweep.derived, [&] {
      Cp3Picture picture = prepareCp3Picture(sweep);
      counter("convex_solids") += picture.solids.size();
      counter("sets_of_disjoint_solids") += picture.setCount;
      counter("faces_left_to_depth_tests") += picture.looseFaceCount;
      return picture;
    });
    nextSolid_ = 0;
    lists_.assign(picture_->setCount, {});
    spare_.clear();
    for (const std::unique_ptr<ActiveObject>& object : objects_) spare_.push_back(object.get());
    looseFaces_.start(picture_->looseFaces, range);
    return picture_->handover;
  }

  void drawScanline(Scanline& line) override {
    for (ActiveObjectList& list : lists_) list.updateSilhouettes(line.row(), spare_);
    activateBuckets(line);
    runs_.clear();
    for (ActiveObjectList& list : lists_) {
      list.sort();
      zList_.sweep(list.axes(), line, runs_);
      silhouetteUpdates_ += list.axes().size();
    }
    axisComparisons_ += std::exchange(zList_.axisComparisons, 0);
    slopeComparisons_ += std::exchange(zList_.slopeComparisons, 0);

    // With one set and nothing else, as in the paper, no sample is drawn twice and no depth is read.
    const bool alone = looseFaces_.paintWhereNearer(line) == 0 && lists_.size() == 1;
    // Near runs go first, so that they spare the objects of other sets that they hide.
    if (lists_.size() > 1) {
      std::ranges::sort(
          runs_, {}, [](const VisibleRun& run) { return std::pair(-run.object->view().nearest, &run.object->view()); });
    }
    for (VisibleRun run : runs_) {
      if (!alone) dropHiddenEnds(line, run);
      if (run.first == run.end) continue;
      run.object->updateGraph(line.y()).fill(line, run.first, run.end, alone);
      ++runsFilled_;
    }
  }

  /// A range's first scanline takes all the buckets above it too.
  void activateBuckets(const Scanline& line) {
    for (; nextSolid_ < picture_->bucketStarts[line.row() + 1]; ++nextSolid_) {
      const SolidView& view = picture_->solids[nextSolid_];
      if (view.endRow <= line.row()) continue;
      if (spare_.empty()) spare_.push_back(objects_.emplace_back(std::make_unique<ActiveObject>()).get());
      ActiveObject& object = *spare_.back();
      spare_.pop_back();
      object.start(view);
      lists_[view.set].add(object.updateSilhouette(line.y()));
    }
  }

  static void dropHiddenEnds(const Scanline& line, VisibleRun& run) {
    const float hiddenBy = run.object->view().nearest * (1 + 0x1p-22F * static_cast<float>(line.coplanarSteps()));
    while (run.first < run.end && line.nearness(run.first) > hiddenBy) ++run.first;
    while (run.first < run.end && line.nearness(run.end - 1) > hiddenBy) --run.end;
  }

  const Cp3Picture* picture_ = nullptr;
  uint32_t nextSolid_ = 0;
  std::vector<ActiveObjectList> lists_;
  std::vector<std::unique_ptr<ActiveObject>> objects_;
  std::vector<ActiveObject*> spare_;
  ZList zList_;
  std::vector<VisibleRun> runs_;
  ActivePolygonList looseFaces_;
  uint64_t& silhouetteUpdates_ = counter("silhouette_updates");
  uint64_t& runsFilled_ = counter("runs_filled");
  uint64_t& axisComparisons_ = counter("depth_comparisons");
  uint64_t& slopeComparisons_ = counter("slope_comparisons");
};

}  // namespace

std::unique_ptr<Engine> makeCp3Engine() {
  return std::make_unique<Cp3Engine>();
}

}  // namespace scancast
