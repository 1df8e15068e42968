#include "server/session/queries.hpp"

#include "server/session/messages.hpp"

namespace scancast {

Bytes answerPick(const std::string& id, const Snapshot& snapshot, const View& view, const Format& format,
                 const PickMessage& pick) {
  const Rect inner = letterbox(view.width, view.height, format);
  const Camera camera(view.pose, inner.width(), inner.height(), snapshot.scene->bounds());
  // A whole number names a pixel, and so its centre.
  const auto centred = [](double place) { return place == std::floor(place) ? place + 0.5 : place; };
  const double x = centred(pick.x) - inner.left, y = centred(pick.y) - inner.top;
  std::optional<Hit> hit;
  if (x >= 0 && y >= 0 && x <= inner.width() && y <= inner.height()) {
    hit = castRay(*snapshot.scene, {.ray = camera.ray(x, y), .from = camera.nearDepth(), .section = view.section});
  }
  return pickedMessage(id, snapshot, hit);
}

Bytes answerProbe(const std::string& id, const Snapshot& snapshot, const ProbeMessage& probe) {
  std::vector<std::optional<Hit>> hits;
  hits.reserve(probe.rays.size());
  for (const auto& ray : probe.rays) {
    hits.push_back(castRay(*snapshot.scene, {.ray = {ray.origin, ray.direction}, .to = ray.length}));
  }
  return probedMessage(id, hits);
}

}  // namespace scancast
