#include "core/scene/queries/snap.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/scene/queries/ray_cast.hpp"

namespace scancast {
namespace {

constexpr size_t kMostSnapFaces = 20'000, kMostSnapParts = 12, kMostSightTests = 200;

class Snapper {
 public:
  Snapper(const Scene& scene, const Camera& camera, const std::optional<dvec4>& section, const dvec2& place,
          double radius)
      : scene_(scene), camera_(camera), section_(section), place_(place), radius_(radius) {}

  std::optional<Snap> run() {
    const std::vector<SurfaceId> parts = findParts();
    size_t left = kMostSnapFaces;
    for (const SurfaceId surface : parts) left -= std::min(left, examine(surface, parts.size() > 1 ? left / 2 : left));
    // Of two that lie one behind the other, the nearer comes first.
    std::ranges::stable_sort(offers_, {}, [](const Offer& offer) {
      return std::tuple(offer.snap.kind == Snap::Kind::Edge, std::lrint(2 * offer.distance), offer.depth);
    });
    offers_.resize(std::min(offers_.size(), kMostSightTests));
    const auto found = std::ranges::find_if(offers_, [this](const Offer& offer) { return isInSight(offer); });
    return found == offers_.end() ? std::nullopt : std::optional(found->snap);
  }

 private:
  struct Offer {
    Snap snap;
    dvec2 place;
    double distance, depth;
  };

  std::optional<Hit> castAt(const dvec2& place) const {
    return castRay(scene_, {.ray = camera_.ray(place.x, place.y), .from = camera_.nearDepth(), .section = section_});
  }

  /// A face of each part that rays on a spiral meet. It goes on well past the radius, to find the rim of a hole from
  /// its centre.
  std::vector<SurfaceId> findParts() {
    constexpr int kWithin = 96, kBeyond = 48;
    std::vector<SurfaceId> parts;
    for (int step = 0; step < kWithin + kBeyond && parts.size() < kMostSnapParts; ++step) {
      const double distance =
          radius_ * (step < kWithin ? 1.2 * std::sqrt(step / double{kWithin}) : std::pow(1.08, step + 3 - kWithin));
      const std::optional<Hit> hit =
          castAt(place_ + distance * dvec2(std::cos(2.39996 * step), std::sin(2.39996 * step)));
      if (!hit) continue;
      const Face face = scene_.face(hit->surface);
      const auto samePart = [&](SurfaceId other) {
        return scene_.face(other).instance == face.instance && scene_.face(other).object() == face.object();
      };
      if (face.mesh().isPointCloud()) {
        offer({Snap::Kind::Corner, face.worldPosition(face.basis()[0]), hit->surface}, true);
      } else if (std::ranges::none_of(parts, samePart)) {
        parts.push_back(hit->surface);
      }
    }
    return parts;
  }

  /// Offers the features of a part's clusters that lie nearest to the line of sight. Returns how many faces it took.
  size_t examine(SurfaceId surface, size_t mostFaces) {
    const Face met = scene_.face(surface);
    const Mesh& mesh = met.mesh();
    std::vector<std::pair<double, uint32_t>> clusters;
    if (mesh.tree.empty()) clusters.emplace_back(0, 0);
    const dmat4& toWorld = met.instance->toWorld;
    const double scale = std::max({glm::length(toWorld[0]), glm::length(toWorld[1]), glm::length(toWorld[2])});
    for (const TreeNode& node : mesh.tree) {
      for (uint32_t slot = 0; slot < node.count; ++slot) {
        if (!(node.child[slot] & TreeNode::kLeaf)) continue;
        const Box box = node.box(slot);
        clusters.emplace_back(offSight(transformPoint(toWorld, box.centre())) - scale * box.diagonal() / 2,
                              node.child[slot] & ~TreeNode::kLeaf);
      }
    }
    std::ranges::sort(clusters);
    std::vector<Face> faces;
    auto next = clusters.begin();
    for (; next != clusters.end() && faces.size() <= mostFaces; ++next) {
      for (Face face{met.instance, &mesh.clusters[next->second], 0}; face.index < face.cluster->faceCount;
           ++face.index) {
        if (face.object() == met.object()) faces.push_back(face);
      }
    }
    const Features features = findFeatures(
        faces, [&](const dvec3& point) { return next == clusters.end() || offSight(point) < next->first; });
    for (const dvec3& corner : features.corners) offer({Snap::Kind::Corner, corner, surface});
    for (const Circle& circle : features.circles) offer({Snap::Kind::Centre, circle.centre, surface, circle});
    for (const Features::Edge& edge : features.edges) {
      Snap onEdge{Snap::Kind::Edge, nearestOn(edge), surface};
      if (edge.circle >= 0) onEdge.circle = features.circles[edge.circle];
      offer(onEdge);
    }
    return faces.size();
  }

  /// How far a point is from the line of sight.
  double offSight(const dvec3& point) const {
    return glm::length(glm::cross(point - sight_.origin, sight_.direction)) / glm::length(sight_.direction);
  }

  /// The point of an edge that is nearest on the screen.
  dvec3 nearestOn(const Features::Edge& edge) const {
    const dvec4 from = camera_.project(edge.from), along = camera_.project(edge.to) - from;
    // The place to reach is the foot of the perpendicular: where this linear function of the edge's points is zero.
    const dvec2 direction = dvec2(along) * from.w - dvec2(from) * along.w;
    const auto offset = [&](const dvec4& point) { return glm::dot(dvec2(point) - place_ * point.w, direction); };
    const double share = -offset(from) / offset(along);
    return std::isfinite(share) ? glm::mix(edge.from, edge.to, std::clamp(share, 0.0, 1.0)) : edge.from;
  }

  void offer(const Snap& snap, bool seen = false) {
    const dvec4 projected = camera_.project(snap.point);
    const dvec2 place = dvec2(projected) / projected.w;
    const double depth = glm::dot(snap.point - camera_.eye(), camera_.forward());
    if (projected.z > projected.w || !(glm::distance(place, place_) <= radius_)) return;
    if (section_ && planeSide(*section_, snap.point) > 1e-3 * sampleAt(depth) * glm::length(dvec3(*section_))) return;
    offers_.push_back({snap, place, glm::distance(place, place_), seen ? 0 : depth});
  }

  double sampleAt(double depth) const { return camera_.sampleSize() * (camera_.orthographic() ? 1 : depth); }

  /// A feature lies on the outline of its own faces, so a ray straight at it may graze them. One beside it will do.
  bool isInSight(const Offer& offer) const {
    const auto reaches = [&](const dvec2& aside) {
      const std::optional<Hit> hit = castAt(offer.place + aside);
      return !hit || hit->distance >= offer.depth - sampleAt(offer.depth);
    };
    return reaches({0, 0}) || reaches({0.02, 0.01}) || reaches({-0.02, -0.01});
  }

  const Scene& scene_;
  const Camera& camera_;
  std::optional<dvec4> section_;
  dvec2 place_;
  double radius_;
  Ray sight_ = camera_.ray(place_.x, place_.y);
  std::vector<Offer> offers_;
};

}  // namespace

std::optional<Snap> snap(const Scene& scene, const Camera& camera, const std::optional<dvec4>& section,
                         const dvec2& place, double radius) {
  return Snapper(scene, camera, section, place, radius).run();
}

}  // namespace scancast
