#include "server/world/snapshot.hpp"

#include <fmt/format.h>

#include "protocol/view_fields.hpp"
#include "server/world/edits/object_table.hpp"
#include "server/world/json_values.hpp"

namespace scancast {
namespace {

using nlohmann::json;

json timeJson(int64_t time) {
  return time == 0 ? json() : json(timeText(time));
}

json remarkJson(const std::string& text, const std::string& author, const std::string& person, int64_t time,
                int64_t reworded) {
  return {{"text", text},
          {"author", author},
          {"person", person.empty() ? json() : json(person)},
          {"time", timeJson(time)},
          {"reworded", timeJson(reworded)}};
}

json storedViewJson(const std::string& view) {
  return view.empty() ? json() : json::parse(view);
}

json noteJson(const Snapshot& snapshot, const Note& note) {
  const Annotation& annotation = *note.annotation;
  const std::optional<ObjectNumber> about = snapshot.findObject(annotation.about);
  json fields = remarkJson(note.text, note.author, annotation.person, annotation.time, annotation.reworded);
  fields["object"] = note.object;
  fields["position"] = note.position;
  fields["about"] = annotation.about.empty() ? json() : json(annotation.about);
  fields["about_name"] = about ? json(snapshot.objectName(*about)) : json();
  fields["view"] = storedViewJson(annotation.view);
  fields["resolved"] = annotation.resolved;
  json& replies = fields["replies"] = json::array();
  for (const Reply& reply : annotation.replies) {
    replies.push_back(remarkJson(reply.text, reply.author, reply.person, reply.time, reply.reworded));
    replies.back()["id"] = reply.id;
  }
  return fields;
}

/// The scene's own bounds also hold where objects have been, and so differ between servers.
Box presentBounds(const Snapshot& snapshot) {
  Box bounds = snapshot.model->scene->bounds();
  snapshot.objects->edited.forEach([&](ObjectNumber, const auto& edited) { bounds.add(edited->bounds); });
  return bounds;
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
  if (number >= model->objects.size()) {
    const SharedState state = objects->stateOf(number);
    return state ? state->name : "";
  }
  const std::string_view name = model->objects[number].name;
  return name.empty() ? fmt::format("Object {}", number + 1) : std::string(name);
}

const ObjectTree& Snapshot::tree() const {
  return objects->ofModel->get<ObjectTree>([&] { return ObjectTree(model->objects); });
}

Snapshot uneditedSnapshot(std::shared_ptr<const Model> model) {
  auto table = std::make_shared<ObjectTable>();
  table->imported = std::make_shared<const ImportedIds>(*model);
  table->objectCount = table->nextNumber = static_cast<ObjectNumber>(model->objects.size());
  table->faceCount = model->faceCount;
  auto scene = model->scene;
  return {0,
          std::move(model),
          std::move(scene),
          std::make_shared<const std::vector<Note>>(),
          std::move(table),
          std::make_shared<const std::vector<PublishedView>>()};
}

json boxJson(const Box& box) {
  return box.empty() ? json{dvec3(0), dvec3(0)} : json{box.low, box.high};
}

json modelJson(const Model& model) {
  json viewpoints = json::array();
  for (const Viewpoint& viewpoint : model.viewpoints) {
    viewpoints.push_back(poseJson(viewpoint.pose));
    viewpoints.back()["name"] = viewpoint.name;
  }
  return {{"faces", model.faceCount},
          {"points", model.pointCount},
          {"unit", model.unit ? json(*model.unit) : json()},
          {"objects", model.objects.size()},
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
  for (const Note& note : *snapshot.notes) notes.push_back(noteJson(snapshot, note));
  return notes;
}

json viewsJson(const Snapshot& snapshot) {
  json views = json::array();
  for (const PublishedView& view : *snapshot.views) {
    views.push_back(
        {{"object", view.object}, {"name", view.name}, {"author", view.author}, {"view", storedViewJson(view.view)}});
  }
  return views;
}

}  // namespace scancast
