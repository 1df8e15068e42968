#include "server/world/edits/draft.hpp"

#include <fmt/format.h>

#include "server/world/edits/object_geometry.hpp"
#include "server/world/edits/object_table.hpp"
#include "server/world/json_values.hpp"
#include "server/world/names.hpp"

namespace scancast {
namespace {

constexpr size_t kMostDraftBytes = 128 << 10;
/// The range of depths follows the scene's bounds, so one object very far away would spoil everyone's picture.
constexpr double kReachInModelSizes = 1e5;
constexpr std::array<const char*, kShapeCount> kShapeTitles{"Box", "Sphere", "Cylinder", "Cone", "Note"};
constexpr uint32_t kShapeColor = 0xb0b4ba, kPinColor = 0xffb020;

double modelSize(const Box& bounds) {
  return bounds.diagonal() > 0 ? bounds.diagonal() : 1;
}

/// Seen from outside, a pin is in scale with the model. Indoors it must also be small beside a storey.
double pinSize(const Model& model) {
  const Environment& environment = model.scene->environment();
  const double size = modelSize(environment.focus) / 40;
  const double height = std::abs(glm::dot(environment.focus.size(), environment.up));
  return model.startsInside && height > 0 ? std::min(size, height / 25) : size;
}

void setTransform(ObjectState& state, const Edit& edit) {
  if (edit.position) state.position = edit.position;
  state.rotation = edit.rotation.value_or(state.rotation);
  state.scale = edit.scale.value_or(state.scale);
}

}  // namespace

Draft::Draft(const Snapshot& snapshot, History& history)
    : snapshot_(snapshot),
      history_(history),
      addedCount_(snapshot.objects->addedCount),
      noteCount_(snapshot.objects->noteCount) {}

bool Draft::canTake(const Edit& edit) const {
  return records_.empty() || (edit.op != EditOp::Undo && bytes_ < kMostDraftBytes && !ids_.contains(edit.id) &&
                              history_.revisionOf(edit.id) == 0);
}

void Draft::add(const Edit& edit, const Author& author) {
  Record record{nextRevision(), edit.id, edit.object, edit.op,
                stableHash(author.key.empty() ? author.user : author.key)};
  nlohmann::json message = editedJson(edit, record.revision, author.user);
  if (edit.op == EditOp::Undo) {
    const History::Recent& recent = editToUndo(record.author);
    try {
      record.state = std::make_shared<const ObjectState>(undone(recent));
    } catch (const Error& error) {
      history_.spend(recent.record.revision);  // Else it would bar the way to the author's older edits.
      throw Error(error.code(), fmt::format("that edit can no longer be undone: {}", error.what()));
    }
    record.undoes = recent.record.revision;
    message["object"] = record.object = recent.record.object;
    message["undone"] = recent.record.id;
  } else {
    record.state = std::make_shared<const ObjectState>(edited(edit, author));
  }
  record.message = jsonText(message);

  const int growth = static_cast<int>(!record.state->removed) - static_cast<int>(find(record.object).has_value());
  if (record.state->shape) addedCount_ += growth;
  if (record.state->isNote()) noteCount_ += growth;
  states_[record.object] = record.state;
  ids_.insert(edit.id);
  bytes_ += records_.emplace_back(encodeRecord(record)).size();
}

std::optional<ObjectState> Draft::find(const std::string& object) const {
  if (const auto drafted = states_.find(object); drafted != states_.end()) {
    return drafted->second->removed ? std::nullopt : std::optional(*drafted->second);
  }
  const std::optional<ObjectNumber> number = snapshot_.findObject(object);
  if (!number) return std::nullopt;
  const SharedState state = snapshot_.objects->stateOf(*number);
  return state ? *state : ObjectState{.name = snapshot_.model->objectNames[*number].substr(0, kLongestNote)};
}

ObjectState Draft::existing(const std::string& object) const {
  std::optional<ObjectState> state = find(object);
  if (!state) throw Error("unknown_object", fmt::format("the scene has no object \"{}\"", object));
  return std::move(*state);
}

void Draft::checkNew(const std::string& object, const ObjectState& state) const {
  if (!state.shape) return;
  // The ids of imported objects stay taken when these are removed, or missing from a changed model.
  const auto stored = history_.states().find(object);
  const bool imported =
      snapshot_.objects->imported->find(object) || (stored != history_.states().end() && !stored->second->shape);
  if (imported || find(object)) throw Error("object_exists", fmt::format("the id \"{}\" is taken", object));
  if (addedCount_ >= kMostAddedObjects || (state.isNote() && noteCount_ >= kMostNotes)) {
    throw Error("too_many_objects", fmt::format("a scene holds at most {} added objects, of which {} notes",
                                                kMostAddedObjects, kMostNotes));
  }
}

void Draft::checkReach(const std::string& object, const ObjectState& state) const {
  const Model& model = *snapshot_.model;
  Box all = model.scene->bounds();
  all.add(objectBounds(model, snapshot_.objects->imported->find(object).value_or(0), state));
  if (all.diagonal() > kReachInModelSizes * modelSize(model.scene->bounds())) {
    throw Error("bad_edit",
                fmt::format("the edit would make the scene over {} times the size of its model", kReachInModelSizes));
  }
}

ObjectState Draft::created(const Edit& edit, const Author& author) const {
  const Shape shape = edit.shape.value_or(Shape::Pin);
  ObjectState state{.name = fmt::format("{} {}", kShapeTitles[static_cast<size_t>(shape)], nextRevision()),
                    .shape = shape,
                    .created = nextRevision(),
                    .size = edit.size.value_or(1),
                    .ownColor = edit.color.value_or(kShapeColor)};
  if (state.isNote()) {
    state.name = edit.text;
    state.author = author.name;
    state.axis = edit.normal;
    state.size = edit.size.value_or(pinSize(*snapshot_.model));
    state.ownColor = edit.color.value_or(kPinColor);
  }
  checkNew(edit.object, state);
  return state;
}

ObjectState Draft::edited(const Edit& edit, const Author& author) const {
  const bool creates = edit.op == EditOp::Add || edit.op == EditOp::Note;
  ObjectState state = creates ? created(edit, author) : existing(edit.object);
  if (creates || edit.op == EditOp::Move) {
    setTransform(state, edit);
    checkReach(edit.object, state);
  }
  if (edit.op == EditOp::Paint) state.paint = edit.color;
  if (edit.op == EditOp::Hide || edit.op == EditOp::Show) state.hidden = edit.op == EditOp::Hide;
  state.removed = edit.op == EditOp::Remove;
  return state;
}

const History::Recent& Draft::editToUndo(uint64_t author) const {
  const History::Recent* recent = history_.newestToUndo(author);
  if (!recent) throw Error("nothing_to_undo", "you have no edit left to undo");
  return *recent;
}

/// Takes back only what the edit set, so that what others have done to the object since stays.
ObjectState Draft::undone(const History::Recent& recent) const {
  const std::string& object = recent.record.object;
  if (recent.record.op == EditOp::Remove && recent.before) {
    checkNew(object, *recent.before);
    return *recent.before;
  }
  ObjectState state = existing(object);
  if (state.created != (recent.before ? recent.before->created : recent.record.revision)) {
    throw Error("unknown_object", fmt::format("\"{}\" is another object now", object));
  }
  if (!recent.before) {
    state.removed = true;
  } else if (recent.record.op == EditOp::Move) {
    state.position = recent.before->position;
    state.rotation = recent.before->rotation;
    state.scale = recent.before->scale;
  } else if (recent.record.op == EditOp::Paint) {
    state.paint = recent.before->paint;
  } else {
    state.hidden = recent.before->hidden;
  }
  return state;
}

}  // namespace scancast
