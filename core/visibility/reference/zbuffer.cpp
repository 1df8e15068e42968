// The z-buffer: the lecture "Hidden Surface Algorithms", section 3. A reference, and the one engine that holds a
// depth for every sample of the picture.
#include "core/visibility/common/scanline_engine.hpp"
#include "core/visibility/common/screen_polygons.hpp"
#include "core/visibility/engines.hpp"
#include "core/visibility/sbuffer/critical_points.hpp"

namespace scancast {
namespace {

class ZBuffer {
 public:
  struct Entry {
    float nearness = 0;
    SurfaceId surface = kNoSurface;
  };

  explicit ZBuffer(const Sweep& sweep) : handover(sweep), camera_(sweep.camera) {
    const uint64_t samples = uint64_t{1} * camera_.width() * camera_.height();
    Budget("zbuffer", 1U << 25, "samples in a picture").spend(samples);
    const ScreenPolygons polygons = projectSweep(sweep, handover, {.engine = "zbuffer", .convex = false});
    entries_.resize(samples);
    for (const ScreenPolygon& polygon : polygons) paint(polygons, polygon);
  }

  const Entry* row(int index) const { return &entries_[size_t{1} * index * camera_.width()]; }

  Handover handover;
  uint64_t depthTests = 0;

 private:
  void paint(const ScreenPolygons& polygons, const ScreenPolygon& polygon) {
    ActiveEdgeTable edges(polygons.points(polygon).data(), polygons.ringEnds(polygon));
    for (int y = std::max(polygon.samples.top, 0); y < std::min(polygon.samples.bottom, camera_.height()); ++y) {
      edges.cross(sampleY(y), crossings_);
      steps_.spend(16 * crossings_.size());
      for (size_t index = 0; index + 1 < crossings_.size(); index += 2) {
        paintSpan(polygon, y, std::max(firstColumn(crossings_[index]), 0),
                  std::min(firstColumn(crossings_[index + 1]), camera_.width()));
      }
    }
  }

  void paintSpan(const ScreenPolygon& polygon, int y, int first, int end) {
    if (first >= end) return;
    steps_.spend(end - first);
    depthTests += end - first;
    Entry* entries = &entries_[size_t{1} * y * camera_.width()];
    const int coplanarSteps = camera_.coplanarSteps();
    double nearness = polygon.plane.at(sampleX(first), sampleY(y));
    for (int x = first; x < end; ++x, nearness += polygon.plane.perX) {
      const float here = Scanline::stored(nearness);
      if (hides(here, polygon.surface, entries[x].nearness, entries[x].surface, coplanarSteps)) {
        entries[x] = {here, polygon.surface};
      }
    }
  }

  Camera camera_;
  Budget steps_{"zbuffer", 1000000000, "steps of painting"};
  std::vector<Entry> entries_;
  std::vector<double> crossings_;
};

class ZBufferEngine final : public ScanlineEngine {
  const Handover& start(const Sweep& sweep, const Rect& /*range*/) override {
    buffer_ = &prepareOnce<ZBuffer>(sweep.derived, [&] {
      ZBuffer buffer(sweep);
      counter("depth_comparisons") += buffer.depthTests;
      return buffer;
    });
    return buffer_->handover;
  }

  void drawScanline(Scanline& line) override {
    const ZBuffer::Entry* entries = buffer_->row(line.row());
    for (int x = line.left(); x < line.right(); ++x) line.set(x, entries[x].nearness, entries[x].surface);
  }

  const ZBuffer* buffer_ = nullptr;
};

}  // namespace

std::unique_ptr<Engine> makeZBufferEngine() {
  return std::make_unique<ZBufferEngine>();
}

}  // namespace scancast
