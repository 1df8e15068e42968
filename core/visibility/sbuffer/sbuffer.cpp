// For each band, walks the scene's trees from near to far. A box that the band already hides is passed over, so the
// vertices in it are never touched.
#include "core/visibility/sbuffer/sbuffer.hpp"

#include <utility>

#include "core/visibility/sbuffer/box_table.hpp"
#include "core/visibility/sbuffer/depth_queue.hpp"

namespace scancast {
namespace {

constexpr int kBandsBetweenTests = 6;

RasterParams rasterParamsOf(const Sweep& sweep, const Rect& range) {
  const auto width = static_cast<float>(sweep.camera.width()), height = static_cast<float>(sweep.camera.height());
  const float size = std::max(width, height);
  return {width,
          height,
          size,
          0.002F + size * 2e-6F,
          sweep.coverageMasks ? 0.125F : 0.5F,
          range,
          sweep.camera.coplanarSteps(),
          sweep.coverageMasks};
}

}  // namespace

struct SBuffer::State {
  const Kernels* kernels = nullptr;
  RasterParams raster{};
  BoxTable boxes;
  ActivePolygonTable table;
  DepthQueue<ChildBox> queue;
  std::array<ChildBox, 3> line;  ///< Narrow objects that show, and wait for their meshes to come from memory.
  std::vector<const ActiveFaces*> transparent;
  std::vector<Backdrop> backdrops;
  std::vector<uint8_t> looseBackdrops;
  uint64_t boxTests = 0;

  void begin(const Sweep& sweep, const Rect& range, Filter filter) {
    kernels = &visibilityKernels();
    raster = rasterParamsOf(sweep, range);
    table.begin(*kernels, raster, sweep.camera);
    boxes.begin(sweep, *kernels, raster, table, std::move(filter));
    setDepthRange(sweep.camera, sweep.scene->layers()[0].group->bounds());
  }

  void draw(Band& band) {
    beginBand(band);
    for (OpenNode* root : boxes.roots()) enqueue(*root, band);
    for (ChildBox box; queue.pop(box);) {
      const bool object = box.isLeaf() && !box.inMesh();
      if (object && !box.narrow()) boxes.prefetchRecord(box);
      if (!shows(box, band)) continue;
      if (object && box.narrow()) {
        lineUp(box, band);
      } else if (const BoxContent& content = boxes.contentOf(box); content.node) {
        enqueue(*content.node, band);
      } else {
        drawLine(band);
        drawContent(box, band);
      }
    }
    drawLine(band);
    // Only now is it known which fragments lie in front of all that is opaque.
    if (band.hasFragments()) kernels->pruneFragments(raster, band);
    for (const ActiveFaces* faces : transparent) table.draw(*faces, band);
  }

  void beginBand(const Band& band) {
    raster.range.top = band.top;
    boxes.reclaim(band.top);
    table.reclaim(band.top);
    queue.clear();
    line = {};
    transparent.clear();
    backdrops.assign((band.width() + Backdrop::kColumns - 1) / Backdrop::kColumns, {});
    looseBackdrops.assign(backdrops.size(), 1);
  }

  void setDepthRange(const Camera& camera, const Box& bounds) {
    const double middle = bounds.empty() ? 0 : glm::dot(bounds.centre() - camera.eye(), camera.forward());
    const double farthest = std::max(middle + bounds.diagonal() / 2, camera.nearDepth());
    const double nearest = std::max({middle - bounds.diagonal() / 2, farthest / 4096, camera.nearDepth()});
    queue.setRange(static_cast<float>(std::max(camera.nearness(farthest), 0.0)),
                   static_cast<float>(std::max(camera.nearness(nearest), 0.0)));
  }

  template <class Visit>
  void forEachInBand(OpenNode& node, const Band& band, Visit visit) {
    for (uint32_t slots = node.children & kernels->inBand(node.boxes, band.top); slots; slots &= slots - 1)
      visit(ChildBox{&node, std::countr_zero(slots)});
  }

  void enqueue(OpenNode& node, const Band& band) {
    forEachInBand(node, band, [&](const ChildBox& box) {
      queue.push(box, node.boxes.nearest[box.slot]);
      // Unopened objects are too many, and too few of them show, to be asked for this early.
      if (box.opened() || box.inMesh() || !box.isLeaf()) boxes.prefetchRecord(box);
    });
  }

  /// A box that shows in one band mostly does in the next, so it is tested again only in every few.
  bool shows(const ChildBox& box, const Band& band) {
    uint32_t& shown = box.parent->shown;
    const uint32_t bit = 1U << box.slot;
    if ((shown & bit) && band.top % (kBandsBetweenTests * kBandRows) != 0) return true;
    ++boxTests;
    const bool result = kernels->boxShows(box.parent->boxes, box.slot, band, {backdrops.data(), looseBackdrops.data()});
    shown = result ? shown | bit : shown & ~bit;
    return result;
  }

  /// A narrow object hides so little that further boxes can be tested before it is drawn. The order of drawing stays.
  void lineUp(const ChildBox& box, Band& band) {
    boxes.prefetchRecord(box);
    if (line[2].parent) boxes.prefetchMesh(line[2]);
    if (line[1].parent) boxes.prefetchVertices(line[1]);
    if (line[0].parent) drawContent(line[0], band);
    line = {line[1], line[2], box};
  }

  void drawLine(Band& band) {
    for (ChildBox& box : line) {
      if (box.parent) drawContent(std::exchange(box, {}), band);
    }
  }

  /// Draws all that shows of a box, in the order of its tree.
  void drawContent(const ChildBox& box, Band& band) {
    const auto [node, faces] = boxes.contentOf(box);
    if (node) {
      forEachInBand(*node, band, [&](const ChildBox& child) { boxes.prefetchRecord(child); });
      forEachInBand(*node, band, [&](const ChildBox& child) {
        if (shows(child, band)) drawContent(child, band);
      });
    }
    if (!faces) return;
    if (!faces->opaque) return transparent.push_back(faces);
    table.draw(*faces, band);
    const auto loose = [&](int x) { return looseBackdrops.begin() + (x - band.left) / Backdrop::kColumns; };
    std::fill(loose(box.left()), loose(box.right() - 1) + 1, 1);
  }
};

SBuffer::SBuffer() : state_(std::make_unique<State>()) {}

SBuffer::~SBuffer() = default;

void SBuffer::begin(const Sweep& sweep, const Rect& range, Filter filter) {
  // Whole bands, so that the last one does not depend on where the range ends.
  const int bottom = (range.bottom + kBandRows - 1) / kBandRows * kBandRows;
  state_->begin(sweep, {range.left, range.top, range.right, bottom}, std::move(filter));
}

void SBuffer::draw(Band& band) {
  state_->draw(band);
}

void SBuffer::takeCounters(Counters& counters) {
  counters["box_tests"] += std::exchange(state_->boxTests, 0);
  state_->boxes.takeCounters(counters);
}

}  // namespace scancast
