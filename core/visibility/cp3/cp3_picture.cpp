#include "core/visibility/cp3/cp3_picture.hpp"

#include <glm/matrix.hpp>
#include <numeric>

#include "core/visibility/common/prepare_shared.hpp"
#include "core/visibility/cp3/solid_sets.hpp"

namespace scancast {
namespace {

std::shared_ptr<const SolidSets> solidSetsOf(const Layer& layer) {
  return prepareShared<SolidSets>(layer.group->derived(), [&] { return SolidSets(*layer.group); });
}

class SolidGatherer {
 public:
  explicit SolidGatherer(const Sweep& sweep) : sweep_(sweep), loose_(sweep, {.engine = "cp3", .convex = true}) {}

  Cp3Picture run() {
    const std::vector<Layer>& layers = sweep_.scene->layers();
    std::vector<std::shared_ptr<const SolidSets>> sets;
    sets.reserve(layers.size());
    for (const Layer& layer : layers) sets.push_back(solidSetsOf(layer));
    Handover handover(sweep_, [&](uint32_t layer, uint32_t instance) {
      // In a pack, the solids of objects that touch may have been found as one.
      const bool mixed = layers[layer].hidesAny() && layers[layer].group->instances()[instance].object == kManyObjects;
      return mixed || !sets[layer]->solidsOf(instance);
    });
    handover.forEachTaken([&](uint32_t layer, uint32_t instance) {
      const std::vector<uint32_t>& faces = sets[layer]->solidsOf(instance)->otherFaces;
      if (!faces.empty() && loose_.projector().mayShow(layers[layer].group->instances()[instance].bounds())) {
        addLooseFaces(layers[layer].surface(instance, 0), faces);
      }
    });
    // Each layer has sets of its own, so what is added to a scene is never tested against what is there.
    for (uint32_t layer = 0; layer < layers.size(); ++layer) {
      for (const PlacedSolid& placed : sets[layer]->placed()) {
        if (handover.taken(layer, placed.instance) && loose_.projector().mayShow(placed.bounds))
          add(layers[layer], placed);
      }
      setCount_ += sets[layer]->setCount();
    }
    Cp3Picture picture{std::move(handover), {}, {}, setCount_, PolygonTable(loose_.take()), looseFaceCount_,
                       std::move(sets)};
    fillBuckets(picture);
    return picture;
  }

 private:
  void addLooseFaces(SurfaceId firstSurface, const std::vector<uint32_t>& faceIds) {
    for (const uint32_t id : faceIds) loose_.addFace(firstSurface + id, sweep_.scene->face(firstSurface + id));
    looseFaceCount_ += faceIds.size();
  }

  void add(const Layer& layer, const PlacedSolid& placed) {
    const ConvexSolid& solid = *placed.solid;
    const Instance& instance = layer.group->instances()[placed.instance];
    faces_.spend(solid.planes.size());
    const auto [anyKept, anyCutAway] = sidesOfSection(solid, instance);
    if (!anyKept) return;
    SolidView view{.solid = &solid,
                   .toScreen = sweep_.camera.toScreen(instance.toWorld),
                   .eye = eyeAboutCentre(solid, instance),
                   .firstSurface = layer.surface(placed.instance, 0),
                   .mirrored = instance.mirrored(),
                   .set = setCount_ + placed.set};
    const bool showsOutside = solid.frontsOutside || instance.material->twoSided || sweep_.backFaces;
    if (anyCutAway || !showsOutside || placed.set == SolidSets::kMostSets || !findExtent(view)) {
      addLooseFaces(view.firstSurface, solid.faceIds);
    } else if (view.firstRow < view.endRow) {
      views_.push_back(view);
    }
  }

  /// Whether any vertex is kept, and whether any is cut away.
  std::pair<bool, bool> sidesOfSection(const ConvexSolid& solid, const Instance& instance) const {
    if (!sweep_.section) return {true, false};
    const dvec4 plane = *sweep_.section * instance.toWorld;
    const auto cutAway =
        std::ranges::count_if(solid.vertices, [&](const vec3& at) { return planeSide(plane, at) > 0; });
    return {cutAway<std::ssize(solid.vertices), cutAway> 0};
  }

  vec4 eyeAboutCentre(const ConvexSolid& solid, const Instance& instance) const {
    const Camera& camera = sweep_.camera;
    const dmat3 toMesh = glm::inverse(dmat3(instance.toWorld));
    if (camera.orthographic()) return {toMesh * -camera.forward(), 0};
    return {toMesh * (camera.eye() - transformPoint(instance.toWorld, solid.centre)), 1};
  }

  /// Finds the y-critical point, the last row and the nearest point. False if the near plane cuts the solid.
  bool findExtent(SolidView& view) const {
    double top = INFINITY, bottom = -INFINITY, nearest = 0, farthest = INFINITY;
    for (const vec3& vertex : view.solid->vertices) {
      const dvec3 point = view.project(vertex);
      top = std::min(top, point.y);
      bottom = std::max(bottom, point.y);
      nearest = std::max(nearest, point.z);
      farthest = std::min(farthest, point.z);
    }
    view.firstRow = std::max(firstRow(top), 0);
    view.endRow = std::min(firstRow(bottom), sweep_.camera.height());
    view.nearest = static_cast<float>(nearest);
    return farthest > 0 && nearest <= 1;
  }

  void fillBuckets(Cp3Picture& picture) const {
    std::vector<uint32_t>& starts = picture.bucketStarts;
    starts.assign(sweep_.camera.height() + 1, 0);
    for (const SolidView& view : views_) ++starts[view.firstRow];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    picture.solids.resize(views_.size());
    for (const SolidView& view : views_) picture.solids[--starts[view.firstRow]] = view;
  }

  const Sweep& sweep_;
  PolygonCollector loose_;
  Budget faces_{"cp3", 20000000, "faces of convex solids in view"};
  std::vector<SolidView> views_;
  uint32_t setCount_ = 0;
  uint64_t looseFaceCount_ = 0;
};

}  // namespace

Cp3Picture prepareCp3Picture(const Sweep& sweep) {
  return SolidGatherer(sweep).run();
}

}  // namespace scancast
