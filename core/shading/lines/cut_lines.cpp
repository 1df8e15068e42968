#include "core/shading/lines/cut_lines.hpp"

#include <algorithm>
#include <cmath>

namespace scancast {
namespace {

bool straddles(const Box& box, const dvec4& plane) {
  return std::abs(planeSide(plane, box.centre())) <= glm::dot(glm::abs(dvec3(plane)), box.size()) / 2;
}

/// Cuts one instance at a time, in the space of its mesh.
class CutFinder {
 public:
  CutFinder(const dvec4& section, const Camera& camera) : section_(section), camera_(camera) {}

  void cut(const Layer& layer, const Instance& instance) {
    layer_ = &layer;
    instance_ = &instance;
    mesh_ = instance.mesh.get();
    plane_ = section_ * instance.toWorld;
    if (mesh_->isPointCloud() || !straddles(mesh_->bounds, plane_)) return;
    toScreen_ = camera_.toScreen(instance.toWorld);
    mesh_->tree.empty() ? cutCluster(mesh_->clusters[0]) : cutNode(mesh_->tree[0]);
  }

  std::vector<CutSegment> segments;

 private:
  void cutNode(const TreeNode& node) {
    for (uint32_t slot = 0; slot < node.count; ++slot) {
      if (!straddles(node.box(slot), plane_)) continue;
      const uint32_t child = node.child[slot] & ~TreeNode::kLeaf;
      node.child[slot] & TreeNode::kLeaf ? cutCluster(mesh_->clusters[child]) : cutNode(mesh_->tree[child]);
    }
  }

  void cutCluster(const Cluster& cluster) {
    for (uint32_t face = 0; face < cluster.faceCount; ++face) {
      if (!layer_->shows(Face{instance_, &cluster, face})) continue;
      mesh_->outline(cluster, face, polygon_);
      findCrossings();
      for (size_t index = 0; index + 1 < crossings_.size(); index += 2) add(crossings_[index], crossings_[index + 1]);
    }
  }

  /// In order along their line.
  void findCrossings() {
    crossings_.clear();
    Box extent;
    for (size_t index = 0; index < polygon_.ends.size(); ++index) {
      const dvec3* from = &polygon_.ring(index).back();
      for (const dvec3& to : polygon_.ring(index)) {
        const double fromSide = planeSide(plane_, *from), toSide = planeSide(plane_, to);
        if ((fromSide > 0) != (toSide > 0))
          extent.add(crossings_.emplace_back(glm::mix(*from, to, fromSide / (fromSide - toSide))));
        from = &to;
      }
    }
    if (crossings_.size() <= 2) return;
    const dvec3 size = extent.size();
    const int axis = size.x > std::max(size.y, size.z) ? 0 : size.y > size.z ? 1 : 2;
    std::ranges::sort(crossings_, {}, [axis](const dvec3& point) { return point[axis]; });
  }

  void add(const dvec3& from, const dvec3& to) {
    dvec4 start = toScreen_ * dvec4(from, 1), end = toScreen_ * dvec4(to, 1);
    const double margin = CutLines::radius(camera_.height()) + 1;
    for (const dvec4& limit : {dvec4(0, 0, -1, 1), dvec4(1, 0, 0, margin), dvec4(-1, 0, 0, camera_.width() + margin),
                               dvec4(0, 1, 0, margin), dvec4(0, -1, 0, camera_.height() + margin)}) {
      const double startSide = glm::dot(limit, start), endSide = glm::dot(limit, end);
      if (!(startSide > 0 || endSide > 0)) return;
      if (startSide < 0 || endSide < 0)
        (startSide < 0 ? start : end) = glm::mix(start, end, startSide / (startSide - endSide));
    }
    segments.push_back({dvec2(start) / start.w, dvec2(end) / end.w});
  }

  const dvec4& section_;
  const Camera& camera_;
  const Layer* layer_ = nullptr;
  const Instance* instance_ = nullptr;
  const Mesh* mesh_ = nullptr;
  dvec4 plane_{0};
  dmat4 toScreen_{1};
  Polygon polygon_;
  std::vector<dvec3> crossings_;
};

}  // namespace

std::vector<CutSegment> findCut(const Scene& scene, const dvec4& section, const Camera& camera) {
  const double side =
      camera.orthographic() ? -glm::dot(dvec3(section), camera.forward()) : planeSide(section, camera.eye());
  if (side <= 0) return {};
  CutFinder finder(section, camera);
  for (const Layer& layer : scene.layers()) {
    for (uint32_t index = 0; index < layer.group->instances().size(); ++index) {
      if (layer.shows(index)) finder.cut(layer, layer.group->instances()[index]);
    }
  }
  return std::move(finder.segments);
}

void CutLines::begin(std::span<const CutSegment> cut, const Rect& band, double radius) {
  band_ = band;
  touched_.assign((band.width() + kBlockColumns - 1) / kBlockColumns, false);
  if (!cut.empty()) ink_.resize(touched_.size() * kBlockColumns);
  for (const CutSegment& segment : cut) {
    const auto [top, bottom] = std::minmax(segment.from.y, segment.to.y);
    if (top - radius < band.bottom && bottom + radius > band.top) stroke(segment, radius);
  }
}

void CutLines::stroke(const CutSegment& segment, double radius) {
  const dvec2 way = segment.to - segment.from;
  const double reach = radius + 0.5, perLength = 1 / std::max(glm::dot(way, way), 1e-18);
  for (int y = band_.top; y < band_.bottom; ++y) {
    // The part of the segment within reach of the row.
    const double rise = way.y == 0 ? 1e-18 : way.y, above = y + 0.5 - segment.from.y;
    const double start = std::clamp((above - reach) / rise, 0.0, 1.0),
                 end = std::clamp((above + reach) / rise, 0.0, 1.0);
    if (start == end) continue;
    const auto [low, high] = std::minmax({segment.from.x + way.x * start, segment.from.x + way.x * end});
    const int right = std::min(band_.right, static_cast<int>(high + reach + 1));
    for (int x = std::max(band_.left, static_cast<int>(low - reach)); x < right; ++x) {
      const int column = x - band_.left, block = column / kBlockColumns;
      if (!touched_[block]) std::fill_n(&ink_[block * kBlockColumns], kBlockColumns, std::array<float, kBandRows>{});
      touched_[block] = true;
      const dvec2 offset = dvec2(x + 0.5, y + 0.5) - segment.from;
      const double distance = glm::length(offset - way * std::clamp(glm::dot(offset, way) * perLength, 0.0, 1.0));
      float& ink = ink_[column][y - band_.top];
      ink = std::clamp(static_cast<float>(reach - distance), ink, 1.0F);
    }
  }
}

void CutLines::draw(const Look& look, const PixelBlock& block, Colours& colours) const {
  const vec3 pen = look.style == Style::HiddenLine || look.style == Style::XRay ? look.pen() : vec3(0.012F);
  for (int index = 0; index < block.width * kBandRows; ++index) {
    const float ink = ink_[block.left - band_.left + index / kBandRows][index % kBandRows];
    if (ink > 0) colours.ink(index, pen, ink);
  }
}

}  // namespace scancast
