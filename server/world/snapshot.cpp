#include "server/world/snapshot.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "protocol/view_fields.hpp"
#include "server/world/edits/object_geometry.hpp"
#include "server/world/edits/object_table.hpp"
#include "server/world/json_values.hpp"

namespace scancast {
namespace {

using nlohmann::json;

json boxJson(const Box& box) {
  return box.empty() ? json{dvec3(0), dvec3(0)} : json{box.low, box.high};
}

json objectEntry(const Snapshot& snapshot, ObjectNumber number) {
  const SharedState edited = snapshot.objects->stateOf(number);
  const ObjectState state = edited ? *edited : ObjectState();
  const bool colored = state.paint || state.shape;
  return {{"object", snapshot.objectId(number)},
          {"name", snapshot.objectName(number)},
          {"hidden", state.hidden},
          {"color", colored ? json(colorText(state.paint.value_or(state.ownColor))) : json()},
          {"bounds", boxJson(objectBounds(*snapshot.model, number, state))},
          {"position", objectPosition(*snapshot.model, number, state)},
          {"rotation", state.rotation},
          {"scale", state.scale}};
}

/// The model's objects, then the added ones by age.
std::vector<ObjectNumber> listObjects(const ObjectTable& table) {
  std::vector<ObjectNumber> numbers;
  for (ObjectNumber number = 0; number < table.imported->count(); ++number) {
    if (table.exists(number)) numbers.push_back(number);
  }
  std::vector<std::pair<uint64_t, ObjectNumber>> added;
  table.edited.forEach([&](ObjectNumber number, const auto& edited) {
    if (edited->state->shape) added.emplace_back(edited->state->created, number);
  });
  std::ranges::sort(added);
  for (const auto& [created, number] : added) numbers.push_back(number);
  return numbers;
}

/// The scene's own bounds also hold where objects have been, and so differ between servers.
Box presentBounds(const Snapshot& snapshot) {
  Box bounds = snapshot.model->scene->bounds();
  snapshot.objects->edited.forEach([&](ObjectNumber, const auto& edited) { bounds.add(edited->bounds); });
  return bounds;
}

bool holds(std::string_view text, std::string_view part) {
  const auto lower = [](char letter) { return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter; };
  const auto alike = [&](char one, char other) { return lower(one) == lower(other); };
  return std::search(text.begin(), text.end(), part.begin(), part.end(), alike) != text.end();
}

}  // namespace

std::optional<ObjectNumber> Snapshot::findObject(std::string_view id) const {
  const std::optional<ObjectNumber> number = objects->numberOf(std::string(id));
  return number && objects->exists(*number) ? number : std::nullopt;
}

std::string Snapshot::objectId(ObjectNumber number) const {
  if (const auto* edited = objects->edited.find(number)) return (*edited)->state->removed ? "" : (*edited)->id;
  return number < objects->imported->count() ? objects->imported->id(number) : "";
}

std::string Snapshot::objectName(ObjectNumber number) const {
  if (number >= model->objectNames.size()) {
    const SharedState state = objects->stateOf(number);
    return state ? state->name : "";
  }
  const std::string& name = model->objectNames[number];
  return name.empty() ? fmt::format("Object {}", number + 1) : name;
}

json modelJson(const Model& model) {
  json viewpoints = json::array();
  for (const Viewpoint& viewpoint : model.viewpoints) {
    viewpoints.push_back(poseJson(viewpoint.pose));
    viewpoints.back()["name"] = viewpoint.name;
  }
  return {{"faces", model.faceCount},
          {"objects", model.objectNames.size()},
          {"bounds", boxJson(model.scene->bounds())},
          {"warnings", model.warnings},
          {"up", model.scene->environment().up},
          {"focus", boxJson(model.scene->environment().focus)},
          {"start", poseJson(model.start)},
          {"inside", model.startsInside},
          {"viewpoints", std::move(viewpoints)}};
}

json sceneJson(const Snapshot& snapshot, std::string_view name) {
  json scene = modelJson(*snapshot.model);
  scene["name"] = name;
  scene["revision"] = snapshot.revision;
  scene["faces"] = snapshot.objects->faceCount;
  scene["objects"] = snapshot.objects->objectCount;
  scene["bounds"] = boxJson(snapshot.objects->derived.get<Box>([&] { return presentBounds(snapshot); }));
  if (snapshot.objects->warning) scene["warnings"].push_back(*snapshot.objects->warning);
  return scene;
}

json notesJson(const Snapshot& snapshot) {
  json notes = json::array();
  for (const Note& note : *snapshot.notes) {
    notes.push_back(
        {{"object", note.object}, {"text", note.text}, {"position", note.position}, {"author", note.author}});
  }
  return notes;
}

json objectJson(const Snapshot& snapshot, std::string_view id) {
  const std::optional<ObjectNumber> number = snapshot.findObject(id);
  if (!number) throw Error("unknown_object", "the scene has no object with that id");
  return objectEntry(snapshot, *number);
}

json objectsJson(const Snapshot& snapshot, std::string_view search, size_t offset, size_t limit) {
  const ObjectTable& table = *snapshot.objects;
  json page = json::array();
  for (const ObjectNumber number : table.derived.get<std::vector<ObjectNumber>>([&] { return listObjects(table); })) {
    if (page.size() >= limit) break;
    if (!search.empty() && !holds(snapshot.objectName(number), search) && snapshot.objectId(number) != search) continue;
    if (offset > 0) {
      --offset;
    } else {
      page.push_back(objectEntry(snapshot, number));
    }
  }
  return page;
}

}  // namespace scancast
