#include "server/world/edits/object_state.hpp"

#include <algorithm>

#include "server/world/json_values.hpp"

namespace scancast {

using nlohmann::json;

const Annotation& ObjectState::annotationOrBlank() const {
  static const Annotation kBlank;
  return annotation ? *annotation : kBlank;
}

SharedState withPresentLengths(SharedState state, double formerScale) {
  if (!state || !state->formerLengths) return state;
  auto scaled = std::make_shared<ObjectState>(*state);
  scaled->formerLengths = false;
  scaled->position = state->position.value_or(dvec3(0)) * formerScale;
  if (scaled->shape) scaled->size *= formerScale;
  return scaled;
}

json stateJson(const ObjectState& state) {
  json stored = json::object();
  if (!state.name.empty()) stored["name"] = state.name;
  if (state.shape) stored["added"] = {*state.shape, state.created, state.size, state.ownColor, state.author};
  if (state.isView) stored["published"] = {state.created, state.author};
  if (state.annotation) stored["annotation"] = annotationJson(*state.annotation);
  if (state.lump != ObjectState::Lump::None) stored["overrides"] = true;
  if (state.axis) stored["axis"] = *state.axis;
  if (state.position) stored[state.formerLengths ? "position" : "at"] = *state.position;
  if (state.rotation != dvec3(0)) stored["rotation"] = state.rotation;
  if (state.scale != dvec3(1)) stored["scale"] = state.scale;
  if (state.paint) stored["paint"] = *state.paint;
  if (state.hidden) stored["hidden"] = true;
  if (state.removed) stored["removed"] = true;
  return stored;
}

SharedState parseState(const json& stored) {
  ObjectState state{.name = stored.value("name", ""),
                    .rotation = stored.value("rotation", dvec3(0)),
                    .scale = stored.value("scale", dvec3(1)),
                    .hidden = stored.value("hidden", false),
                    .removed = stored.value("removed", false)};
  if (const auto added = stored.find("added"); added != stored.end()) {
    state.shape = static_cast<Shape>(std::clamp(added->at(0).get<int>(), 0, kShapeCount - 1));
    added->at(1).get_to(state.created);
    added->at(2).get_to(state.size);
    added->at(3).get_to(state.ownColor);
    added->at(4).get_to(state.author);
  }
  if (const auto published = stored.find("published"); published != stored.end()) {
    state.isView = true;
    published->at(0).get_to(state.created);
    published->at(1).get_to(state.author);
  }
  if (stored.contains("annotation"))
    state.annotation = std::make_shared<const Annotation>(parseAnnotation(stored["annotation"]));
  if (stored.contains("overrides")) state.lump = ObjectState::Lump::Overrides;
  if (stored.contains("axis")) state.axis = stored["axis"].get<dvec3>();
  state.formerLengths = stored.contains("position");
  if (const auto position = stored.find(state.formerLengths ? "position" : "at"); position != stored.end()) {
    state.position = position->get<dvec3>();
  }
  if (stored.contains("paint")) state.paint = stored["paint"].get<uint32_t>();
  return std::make_shared<const ObjectState>(std::move(state));
}

}  // namespace scancast
