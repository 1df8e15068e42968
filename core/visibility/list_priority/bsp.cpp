// BSP trees in scanline mode: Barkan and Gordon, "The scanline principle", 4.3. A walk through the model's tree lists
// the polygons in order, and each scanline displays those that it crosses. Neither engine compares a depth.
#include "core/visibility/engines.hpp"
#include "core/visibility/list_priority/bsp_tree.hpp"
#include "core/visibility/list_priority/list_priority_engine.hpp"

namespace scancast {
namespace {

enum class BspOrder : uint8_t { FrontToBack, BackToFront };

/// The in-order traversal for one eye.
class BspWalk {
 public:
  BspWalk(const BspTree& tree, const Sweep& sweep, const Handover& handover, BspOrder order)
      : tree_(tree),
        sweep_(sweep),
        handover_(handover),
        frontFirst_(order == BspOrder::FrontToBack),
        collector_(sweep, {.engine = "bsp", .convex = false, .mostPolygons = 1000000}) {}

  ScreenPolygons run() {
    // A tree may be too deep for recursion.
    struct Pending {
      uint32_t node, laterChild;
    };
    std::vector<Pending> pending;
    uint32_t next = tree_.nodes.empty() ? BspTree::kNoNode : 0;
    while (true) {
      while (next != BspTree::kNoNode) {
        const BspTree::Node& node = tree_.nodes[next];
        const bool eyeInFront = collector_.projector().facing(node.plane) > 0;
        const uint32_t nearChild = eyeInFront ? node.front : node.back;
        uint32_t farChild = eyeInFront ? node.back : node.front;
        if (farChild != BspTree::kNoNode && !seesBeyond(eyeInFront ? node.plane : -node.plane)) {
          farChild = BspTree::kNoNode;
        }
        pending.push_back({next, frontFirst_ ? farChild : nearChild});
        next = frontFirst_ ? nearChild : farChild;
      }
      if (pending.empty()) return collector_.take();
      list(tree_.nodes[pending.back().node]);
      next = pending.back().laterChild;
      pending.pop_back();
    }
  }

 private:
  /// Whether any ray of the picture goes towards a plane that faces the eye.
  bool seesBeyond(const dvec4& plane) const {
    const Camera& camera = sweep_.camera;
    const dvec3 normal(plane);
    const double spread = std::abs(glm::dot(normal, camera.right())) * camera.width() +
                          std::abs(glm::dot(normal, camera.down())) * camera.height();
    return camera.orthographic() || glm::dot(normal, camera.forward()) < spread * camera.sampleSize() / 2;
  }

  /// Within a plane the larger id is in front.
  void list(const BspTree::Node& node) {
    for (uint32_t index = 0; index < node.fragmentCount; ++index) {
      const BspTree::Fragment& fragment =
          tree_.fragments[node.firstFragment + (frontFirst_ ? node.fragmentCount - 1 - index : index)];
      const BspTree::Source& source = tree_.sources[fragment.source];
      if (!handover_.taken(0, source.instance) || !sweep_.scene->layers()[0].shows(sweep_.scene->face(source.surface)))
        continue;
      const dvec3* points = &tree_.points[fragment.firstPoint];
      polygon_.points.assign(points, points + fragment.pointCount);
      polygon_.ends.assign(1, fragment.pointCount);
      const Instance& instance = sweep_.scene->layers()[0].group->instances()[source.instance];
      collector_.addPolygon(source.surface, polygon_, source.plane, instance.material->twoSided);
    }
  }

  const BspTree& tree_;
  const Sweep& sweep_;
  const Handover& handover_;
  bool frontFirst_;
  PolygonCollector collector_;
  Polygon polygon_;
};

/// The samples of a scanline that are not set yet, as runs from left to right (Gordon and Chen).
class UnsetPixels {
 public:
  void reset(const Scanline& line) { runs_.assign(1, {line.left(), line.right()}); }
  bool empty() const { return runs_.empty(); }

  /// Merges a polygon's span with the list: fills what is unset of it, and takes that out. Returns how much it was.
  int fill(Scanline& line, int first, int end, const ScreenPolygon& polygon) {
    const auto from = std::ranges::upper_bound(runs_, first, {}, &Run::end);
    auto to = from;
    int filled = 0;
    for (; to != runs_.end() && to->first < end; ++to) {
      const Run part{std::max(first, to->first), std::min(end, to->end)};
      line.fill(part.first, part.end, polygon.plane, polygon.surface);
      filled += part.end - part.first;
    }
    if (filled == 0) return 0;
    const Run before{from->first, first}, after{end, (to - 1)->end};
    auto place = runs_.erase(from, to);
    if (after.first < after.end) place = runs_.insert(place, after);
    if (before.first < before.end) runs_.insert(place, before);
    return filled;
  }

 private:
  struct Run {
    int first, end;
  };

  std::vector<Run> runs_;
};

/// The tree is the model's. What was added or moved since goes to the S-buffer, so no edit rebuilds the tree.
template <BspOrder kOrder>
class BspEngine : public ListPriorityEngine<BspEngine<kOrder>> {
 public:
  OrderedPicture order(const Sweep& sweep) {
    const Layer& model = sweep.scene->layers()[0];
    const auto tree = prepareShared<BspTree>(model.group->derived(), [&] {
      ++this->counter("trees_built");
      const Box& focus = sweep.scene->environment().focus;
      return buildBspTree({.group = model.group, .firstCluster = model.firstCluster},
                          1e-6 * (focus.empty() ? model.group->bounds() : focus).diagonal());
    });
    Handover handover(sweep, [&](uint32_t layer, uint32_t instance) {
      return layer != 0 || !model.group->instances()[instance].material->opaque();
    });
    PolygonTable table(BspWalk(*tree, sweep, handover, kOrder).run());
    this->counter("faces_in_the_tree") += tree->sources.size();
    this->counter("fragments_in_the_tree") += tree->fragments.size();
    this->counter("polygons_listed") += table.polygons.size();
    return {std::move(handover), std::move(table)};
  }
};

class FrontToBackEngine final : public BspEngine<BspOrder::FrontToBack> {
  void drawScanline(Scanline& line) override {
    unset_.reset(line);
    for (ConvexScan& active : active_.moveTo(line.row())) {
      const auto [first, end] = active.span(line.y());
      if (first < end) painted_ += unset_.fill(line, first, end, active.polygon());
      if (unset_.empty()) break;
    }
  }

  UnsetPixels unset_;
};

}  // namespace

std::unique_ptr<Engine> makeBspFrontToBackEngine() {
  return std::make_unique<FrontToBackEngine>();
}

std::unique_ptr<Engine> makeBspBackToFrontEngine() {
  return std::make_unique<BspEngine<BspOrder::BackToFront>>();
}

}  // namespace scancast
