#include "server/session/queries.hpp"

#include <array>

#include "core/scene/queries/caps.hpp"
#include "core/scene/queries/ray_cast.hpp"
#include "core/scene/queries/snap.hpp"
#include "core/scene/queries/storeys.hpp"
#include "server/session/messages.hpp"
#include "server/world/json_values.hpp"
#include "server/world/objects/object_sets.hpp"

namespace scancast {
namespace {

using nlohmann::json;

/// What the view shows as solid. Ghosts are not.
std::shared_ptr<const Scene> solidScene(const Snapshot& snapshot, const View& view, bool capped) {
  const std::shared_ptr<const Scene> scene =
      capped && view.section ? withCaps(snapshot.scene, *view.section) : snapshot.scene;
  std::shared_ptr<const ObjectMask> hidden = hiddenObjects(snapshot, view);
  return hidden ? std::make_shared<const Scene>(scene->masked(std::move(hidden))) : scene;
}

}  // namespace

Bytes answerPick(const std::string& id, const Snapshot& snapshot, const View& view, const Format& format,
                 const PickMessage& pick) {
  const std::shared_ptr<const Scene> scene = solidScene(snapshot, view, view.caps != Caps::None);
  const Rect inner = letterbox(view.width, view.height, format);
  const Camera camera(view.pose, inner.width(), inner.height(), snapshot.scene->bounds());
  // A whole number names a pixel, and so its centre.
  const auto centred = [](double place) { return place == std::floor(place) ? place + 0.5 : place; };
  const double x = centred(pick.x) - inner.left, y = centred(pick.y) - inner.top;
  json fields{{"object", nullptr}, {"name", nullptr}, {"point", nullptr}, {"normal", nullptr}};
  if (pick.snap > 0) fields["snapped"] = nullptr;
  const auto describe = [&](SurfaceId surface, const dvec3& point, const dvec3& normal) {
    const ObjectNumber object = scene->face(surface).object();
    fields.update({{"object", snapshot.objectId(object)},
                   {"name", snapshot.objectName(object)},
                   {"point", point},
                   {"normal", normal}});
  };
  if (x < 0 || y < 0 || x > inner.width() || y > inner.height()) return typedMessage("picked", std::move(fields), id);

  const Ray ray = camera.ray(x, y);
  if (const auto snapped = pick.snap > 0 ? snap(*scene, camera, view.section, {x, y}, pick.snap) : std::nullopt) {
    const Face face = scene->face(snapped->surface);
    const dvec3 normal = face.mesh().isPointCloud() ? -glm::normalize(ray.direction) : dvec3(face.worldPlane());
    describe(snapped->surface, snapped->point, glm::dot(normal, ray.direction) > 0 ? -normal : normal);
    fields["snapped"] = std::array{"corner", "edge", "centre"}[static_cast<size_t>(snapped->kind)];
    if (const std::optional<Circle>& circle = snapped->circle) {
      fields["circle"] = {{"centre", circle->centre}, {"normal", circle->axis}, {"diameter", circle->diameter}};
    }
  } else if (const auto hit = castRay(*scene, {.ray = ray, .from = camera.nearDepth(), .section = view.section})) {
    describe(hit->surface, hit->point, hit->normal);
  }
  return typedMessage("picked", std::move(fields), id);
}

Bytes answerStand(const std::string& id, const Snapshot& snapshot, const StandMessage& stand) {
  if (stand.storey && *stand.storey >= storeysOf(*snapshot.model).size()) {
    throw Error("bad_message", "storey must be an index into the scene's storeys");
  }
  const std::optional<Pose> pose = standingPlace(*snapshot.model, stand.storey, stand.near, stand.eyeHeight);
  if (!pose) throw Error("no_floor", "there is no floor to stand on there");
  return typedMessage("stood", poseJson(*pose), id);
}

Bytes answerProbe(const std::string& id, const Snapshot& snapshot, const View& view, const ProbeMessage& probe) {
  const std::shared_ptr<const Scene> scene = solidScene(snapshot, view, false);
  json hits = json::array();
  for (const auto& ray : probe.rays) {
    const std::optional<Hit> hit = castRay(*scene, {.ray = {ray.origin, ray.direction},
                                                    .to = ray.length,
                                                    .section = view.section,
                                                    .passes = probe.walking ? snapshot.model->doors.get() : nullptr});
    hits.push_back(hit ? json{{"distance", hit->distance},
                              {"normal", hit->normal},
                              {"object", snapshot.objectId(scene->face(hit->surface).object())}}
                       : json());
  }
  return typedMessage("probed", {{"hits", std::move(hits)}}, id);
}

}  // namespace scancast
