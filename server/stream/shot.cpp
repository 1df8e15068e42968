#include "server/stream/shot.hpp"

#include <algorithm>

#include "core/scene/queries/ray_cast.hpp"
#include "server/world/objects/object_sets.hpp"

namespace scancast {
namespace {

constexpr size_t kMostNoteTags = 64;

/// Where a point is in the picture, in samples, if it is.
std::optional<dvec2> placeInPicture(const Camera& camera, const dvec3& point) {
  const dvec4 projected = camera.project(point);
  if (projected.z > projected.w) return std::nullopt;
  const dvec2 place = dvec2(projected) / projected.w;
  if (place.x < 0 || place.y < 0 || place.x > camera.width() || place.y > camera.height()) return std::nullopt;
  return place;
}

}  // namespace

std::shared_ptr<const Frame> Shot::frame() const {
  return makeFrame({.scene = snapshot->scene,
                    .view = view,
                    .pass = pass,
                    .avatars = avatarGroup(avatars),
                    .selected = selected,
                    .streamed = true,
                    .postpones = true,
                    .hidden = hiddenObjects(*snapshot, view),
                    .userPose = userPose});
}

ShotRecord::ShotRecord(const Shot& shot)
    : view(shot.view),
      pass(shot.pass),
      revision(shot.snapshot->revision),
      avatars(shot.avatars),
      passAfter(nextPass(*shot.snapshot->scene, view, pass).value_or(pass)),
      passAfterIsLast(!nextPass(*shot.snapshot->scene, view, passAfter)) {}

std::vector<Tag> visibleTags(const Shot& shot) {
  const Camera camera = shot.camera();
  const std::shared_ptr<const ObjectMask> hidden = hiddenObjects(*shot.snapshot, shot.view);
  const std::optional<Scene> masked = hidden ? std::optional(shot.snapshot->scene->masked(hidden)) : std::nullopt;
  const Scene& scene = masked ? *masked : *shot.snapshot->scene;
  std::vector<Tag> tags;
  const auto add = [&](const std::string& id, const dvec3& point, std::optional<ObjectNumber> pin) {
    const std::optional<dvec2> place = placeInPicture(camera, point);
    if (!place || (shot.view.section && planeSide(*shot.view.section, point) > 0)) return;
    const auto hit = castRay(scene, {.ray = camera.ray(place->x, place->y),
                                     .from = camera.nearDepth(),
                                     .to = glm::dot(point - camera.eye(), camera.forward()),
                                     .section = shot.view.section,
                                     .opaqueOnly = true});
    if (hit && shot.view.style != Style::XRay && scene.face(hit->surface).object() != pin) return;
    tags.push_back({pin.has_value(), id, place->x / camera.width(), place->y / camera.height(), point});
  };
  for (const auto& avatar : shot.avatars) add(avatar->user, avatar->crown(), std::nullopt);

  std::vector<std::pair<double, const Note*>> notes;
  for (const Note& note : *shot.snapshot->notes) {
    if (hidden && hidden->has(note.number)) continue;
    if (placeInPicture(camera, note.head)) notes.emplace_back(glm::distance(note.head, camera.eye()), &note);
  }
  std::sort(notes.begin(), notes.end());
  notes.resize(std::min(notes.size(), kMostNoteTags));
  for (const auto& [distance, note] : notes) add(note->object, note->head, note->number);
  return tags;
}

}  // namespace scancast
