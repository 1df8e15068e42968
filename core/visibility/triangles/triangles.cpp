// Woo and Chall, "An Efficient Scanline Visibility Implementation", sections 3 and 4: triangles in three arrays,
// sampled at points. Rows count downwards here, so a triangle begins at its minY.
#include <limits>

#include "core/visibility/common/scanline_engine.hpp"
#include "core/visibility/common/screen_polygons.hpp"
#include "core/visibility/engines.hpp"

namespace scancast {
namespace {

/// Bounds are integers of 16 bits (3.2). Each `max` is the first row or column past the triangle.
using Bound = uint16_t;

Bound heldWithin(int value, int low, int high) {
  return static_cast<Bound>(std::clamp(value, low, high));
}

/// An entry of the ySortList: the triangle of a convex polygon's first vertex, `corner` and the vertex after it.
struct SortedTriangle {
  uint32_t polygon, corner;
  Bound minY, maxY;
};

/// A triangle as the point D and the vectors E and F (4.1), whose parameters s and t bound it.
class ParametricTriangle {
 public:
  /// `a` is the top vertex. Each z is a nearness.
  ParametricTriangle(const dvec3& a, const dvec3& b, const dvec3& c) : d_(a) {
    const double determinant = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
    const dvec3 e((b.x - a.x) / determinant, (b.y - a.y) / determinant, b.z - a.z);
    const dvec3 f((c.x - a.x) / determinant, (c.y - a.y) / determinant, c.z - a.z);
    depthPerX_ = f.y * e.z - e.y * f.z;
    depthPerY_ = e.x * f.z - f.x * e.z;
    // The paper's products for t along s = 0, and for s along t = 0, come to these.
    tPerY_ = 1 / (c.y - a.y);
    sPerY_ = 1 / (b.y - a.y);
    sSlope_ = f.x / f.y;
    tSlope_ = e.x / e.y;
    thirdSlope_ = (f.x - e.x) / (f.y - e.y);
    thirdOffset_ = 1 / (f.y - e.y);
  }

  /// Where a scanline enters and leaves (4.3). If it misses the side s = 0 or t = 0, it crosses s + t = 1.
  std::pair<double, double> span(double y) const {
    const double down = y - d_.y, third = down * thirdSlope_ + thirdOffset_;
    const double one = down * tPerY_ < 1 ? down * sSlope_ : third, other = down * sPerY_ < 1 ? down * tSlope_ : third;
    return {d_.x + std::min(one, other), d_.x + std::max(one, other)};
  }
  /// Section 4.2.
  double nearness(double x, double y) const { return d_.z + (x - d_.x) * depthPerX_ + (y - d_.y) * depthPerY_; }
  double nearnessPerX() const { return depthPerX_; }

 private:
  dvec3 d_;
  double depthPerX_, depthPerY_, tPerY_, sPerY_, sSlope_, tSlope_, thirdSlope_, thirdOffset_;
};

struct TrianglePicture {
  explicit TrianglePicture(const Sweep& sweep) : handover(sweep) {
    const int height = sweep.camera.height();
    Budget("triangles", std::numeric_limits<Bound>::max(), "samples along a side of a picture")
        .spend(std::max(sweep.camera.width(), height));
    polygons = projectSweep(sweep, handover, {.engine = "triangles", .convex = true});
    Budget count("triangles", 1000000, "triangles on the screen");
    for (uint32_t index = 0; index < polygons.size(); ++index) {
      const std::span<const dvec2> points = polygons.points(polygons[index]);
      for (uint32_t corner = 1; corner + 1 < points.size(); ++corner) {
        const dvec2 &a = points[0], &b = points[corner], &c = points[corner + 1];
        const auto [top, bottom] = std::minmax({a.y, b.y, c.y});
        const SortedTriangle triangle{index, corner, heldWithin(firstRow(top), 0, height),
                                      heldWithin(firstRow(bottom), 0, height)};
        const bool hasArea = std::abs((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)) > 1e-9;
        if (triangle.minY == triangle.maxY || !hasArea) continue;
        count.spend(1);
        ySortList.push_back(triangle);
      }
    }
    std::ranges::sort(ySortList, {}, &SortedTriangle::minY);
  }

  ParametricTriangle parameterize(const SortedTriangle& triangle) const {
    const ScreenPolygon& polygon = polygons[triangle.polygon];
    const std::span<const dvec2> points = polygons.points(polygon);
    const auto vertex = [&](uint32_t index) { return dvec3(points[index], polygon.plane.at(points[index])); };
    dvec3 a = vertex(0), b = vertex(triangle.corner), c = vertex(triangle.corner + 1);
    if (b.y < a.y) std::swap(a, b);
    if (c.y < a.y) std::swap(a, c);
    return {a, b, c};
  }

  Handover handover;
  ScreenPolygons polygons;
  std::vector<SortedTriangle> ySortList;
};

class TrianglesEngine final : public ScanlineEngine {
  /// What the paper calls an active triangle's `info`. It stays in its slot while the yActiveList is sorted.
  struct ScreenGeometry {
    ParametricTriangle triangle;
    SurfaceId surface;
    Bound maxY;
  };
  struct YActive {
    uint32_t triangle, slot;
    Bound minX, maxX;

    /// Ties go by the place in the ySortList, so that the order does not depend on earlier scanlines.
    uint64_t key() const { return uint64_t{minX} << 32 | triangle; }
  };
  struct XActive {
    double nearnessAtZero, nearnessPerX;
    SurfaceId surface;
    Bound maxX;
  };

  const Handover& start(const Sweep& sweep, const Rect& /*range*/) override {
    picture_ = &prepareOnce<TrianglePicture>(sweep.derived, [&] {
      TrianglePicture picture(sweep);
      counter("triangles_sorted") += picture.ySortList.size();
      return picture;
    });
    nextTriangle_ = 0;
    yActiveList_.clear();
    slots_.clear();
    freeSlots_.clear();
    return picture_->handover;
  }

  void drawScanline(Scanline& line) override {
    updateYActiveList(line.row());
    for (YActive& active : yActiveList_) {
      const auto [left, right] = slots_[active.slot].triangle.span(line.y());
      active.minX = heldWithin(firstColumn(left), line.left(), line.right());
      active.maxX = heldWithin(firstColumn(right), line.left(), line.right());
    }
    sortYActiveList();
    sampleScanline(line);
  }

  void updateYActiveList(int row) {
    std::erase_if(yActiveList_, [&](const YActive& active) {
      const bool ended = slots_[active.slot].maxY <= row;
      if (ended) freeSlots_.push_back(active.slot);
      return ended;
    });
    const std::vector<SortedTriangle>& ySortList = picture_->ySortList;
    for (; nextTriangle_ < ySortList.size() && ySortList[nextTriangle_].minY <= row; ++nextTriangle_) {
      const SortedTriangle& triangle = ySortList[nextTriangle_];
      if (triangle.maxY <= row) continue;
      const SurfaceId surface = picture_->polygons[triangle.polygon].surface;
      yActiveList_.push_back({nextTriangle_, store({picture_->parameterize(triangle), surface, triangle.maxY}), 0, 0});
    }
  }

  uint32_t store(const ScreenGeometry& geometry) {
    if (freeSlots_.empty()) {
      slots_.push_back(geometry);
      return static_cast<uint32_t>(slots_.size() - 1);
    }
    const uint32_t slot = freeSlots_.back();
    freeSlots_.pop_back();
    slots_[slot] = geometry;
    return slot;
  }

  /// Insertion sort for short lists and heap sort for long ones (3.3).
  void sortYActiveList() {
    if (yActiveList_.size() >= 200) {
      std::ranges::make_heap(yActiveList_, {}, &YActive::key);
      std::ranges::sort_heap(yActiveList_, {}, &YActive::key);
      return;
    }
    for (size_t next = 1; next < yActiveList_.size(); ++next) {
      for (size_t place = next; place > 0 && yActiveList_[place].key() < yActiveList_[place - 1].key(); --place) {
        std::swap(yActiveList_[place], yActiveList_[place - 1]);
      }
    }
  }

  /// Visits the samples that hold geometry, left to right.
  void sampleScanline(Scanline& line) {
    xActiveList_.clear();
    auto next = yActiveList_.begin();
    for (int x = line.left(), firstEnd = line.right(); x < line.right(); ++x) {
      if (x >= firstEnd) {
        std::erase_if(xActiveList_, [x](const XActive& active) { return active.maxX <= x; });
        firstEnd = line.right();
        for (const XActive& active : xActiveList_) firstEnd = std::min<int>(firstEnd, active.maxX);
      }
      if (xActiveList_.empty()) {
        if (next == yActiveList_.end()) return;
        x = next->minX;
      }
      for (; next != yActiveList_.end() && next->minX <= x; ++next) {
        if (next->maxX <= x) continue;
        const ScreenGeometry& geometry = slots_[next->slot];
        xActiveList_.push_back({geometry.triangle.nearness(sampleX(0), line.y()), geometry.triangle.nearnessPerX(),
                                geometry.surface, next->maxX});
        firstEnd = std::min<int>(firstEnd, next->maxX);
      }
      if (!xActiveList_.empty()) findClosest(line, x);
    }
  }

  /// The depths are not sorted: only the closest is wanted.
  void findClosest(Scanline& line, int x) {
    float closest = 0;
    SurfaceId surface = kNoSurface;
    for (const XActive& active : xActiveList_) {
      const float nearness = Scanline::stored(active.nearnessAtZero + active.nearnessPerX * x);
      if (!hides(nearness, active.surface, closest, surface, line.coplanarSteps())) continue;
      closest = nearness;
      surface = active.surface;
    }
    line.set(x, closest, surface);
    depthComparisons_ += xActiveList_.size() - 1;
  }

  const TrianglePicture* picture_ = nullptr;
  uint32_t nextTriangle_ = 0;
  std::vector<YActive> yActiveList_;
  std::vector<XActive> xActiveList_;
  std::vector<ScreenGeometry> slots_;
  std::vector<uint32_t> freeSlots_;
  uint64_t& depthComparisons_ = counter("depth_comparisons");
};

}  // namespace

std::unique_ptr<Engine> makeTrianglesEngine() {
  return std::make_unique<TrianglesEngine>();
}

}  // namespace scancast
