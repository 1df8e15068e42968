#include "server/session/queries.hpp"

#include "core/scene/queries/ray_cast.hpp"
#include "server/session/messages.hpp"
#include "server/world/json_values.hpp"
#include "server/world/objects/object_sets.hpp"

namespace scancast {
namespace {

using nlohmann::json;

/// What the view shows as solid. Ghosts are not.
std::shared_ptr<const Scene> solidScene(const Snapshot& snapshot, const View& view) {
  std::shared_ptr<const ObjectMask> hidden = hiddenObjects(snapshot, view);
  return hidden ? std::make_shared<const Scene>(snapshot.scene->masked(std::move(hidden))) : snapshot.scene;
}

}  // namespace

Bytes answerPick(const std::string& id, const Snapshot& snapshot, const View& view, const Format& format,
                 const PickMessage& pick) {
  const std::shared_ptr<const Scene> scene = solidScene(snapshot, view);
  const Rect inner = letterbox(view.width, view.height, format);
  const Camera camera(view.pose, inner.width(), inner.height(), snapshot.scene->bounds());
  // A whole number names a pixel, and so its centre.
  const auto centred = [](double place) { return place == std::floor(place) ? place + 0.5 : place; };
  const double x = centred(pick.x) - inner.left, y = centred(pick.y) - inner.top;
  std::optional<Hit> hit;
  if (x >= 0 && y >= 0 && x <= inner.width() && y <= inner.height()) {
    hit = castRay(*scene, {.ray = camera.ray(x, y), .from = camera.nearDepth(), .section = view.section});
  }
  json fields{{"object", nullptr}, {"name", nullptr}, {"point", nullptr}, {"normal", nullptr}};
  if (hit) {
    const ObjectNumber object = scene->face(hit->surface).object();
    fields = {{"object", snapshot.objectId(object)},
              {"name", snapshot.objectName(object)},
              {"point", hit->point},
              {"normal", hit->normal}};
  }
  return typedMessage("picked", std::move(fields), id);
}

Bytes answerProbe(const std::string& id, const Snapshot& snapshot, const View& view, const ProbeMessage& probe) {
  const std::shared_ptr<const Scene> scene = solidScene(snapshot, view);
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
