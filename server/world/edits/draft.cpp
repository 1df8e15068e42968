#include "server/world/edits/draft.hpp"

#include <fmt/format.h>

#include "server/world/edits/object_geometry.hpp"
#include "server/world/edits/object_table.hpp"
#include "server/world/edits/revert.hpp"
#include "server/world/json_values.hpp"
#include "server/world/names.hpp"
#include "server/world/notes/note_edits.hpp"

namespace scancast {
namespace {

constexpr size_t kMostDraftBytes = 128 << 10;
/// The range of depths follows the scene's bounds, so one object very far away would spoil everyone's picture.
constexpr double kReachInModelSizes = 1e5, kReachOfComments = 10;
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
      noteCount_(snapshot.objects->noteCount),
      viewCount_(snapshot.views->size()),
      noteBytes_(snapshot.objects->listedBytes) {}

bool Draft::canTake(const Edit& edit) const {
  return records_.empty() || (!takesBack(edit.op) && bytes_ < kMostDraftBytes && !ids_.contains(edit.id) &&
                              history_.revisionOf(edit.id) == 0);
}

void Draft::add(const Edit& edit, const Author& author) {
  Record record{nextRevision(), edit.id, edit.object, edit.op,
                stableHash(author.key.empty() ? author.user : author.key)};
  nlohmann::json message = editedJson(edit, record.revision, author.user);
  if (takesBack(edit.op)) {
    message[edit.op == EditOp::Undo ? "undone" : "redone"] = takeBack(record, author).id;
    message["object"] = record.object;
  } else {
    record.state = std::make_shared<const ObjectState>(edited(edit, author));
    record.reply = edit.op == EditOp::Reply ? edit.id : edit.reply;
  }
  record.message = jsonText(message);

  const std::optional<ObjectState> before = find(record.object);
  count(before, *record.state);
  if (before && before->lump != ObjectState::Lump::None) record.before = std::make_shared<const ObjectState>(*before);
  states_[record.object] = record.state;
  ids_.insert(edit.id);
  bytes_ += records_.emplace_back(encodeRecord(record)).size();
}

void Draft::count(const std::optional<ObjectState>& before, const ObjectState& after) {
  const int growth = static_cast<int>(!after.removed) - static_cast<int>(before.has_value());
  const uint64_t noteBytes =
      noteBytes_ + (after.isNote() ? after.listedBytes() - (before ? before->listedBytes() : 0) : 0);
  if (growth > 0 && after.shape && (addedCount_ >= kMostAddedObjects || (after.isNote() && noteCount_ >= kMostNotes))) {
    throw Error("too_many_objects", fmt::format("a scene holds at most {} added objects, of which {} notes",
                                                kMostAddedObjects, kMostNotes));
  }
  if (growth > 0 && after.isView && viewCount_ >= kMostViews) {
    throw Error("too_many_objects", fmt::format("a scene holds at most {} published views", kMostViews));
  }
  if (noteBytes > std::max(noteBytes_, kMostNoteBytes)) {
    throw Error("too_many_objects",
                fmt::format("a scene's notes hold at most {} MiB; remove some", kMostNoteBytes >> 20));
  }
  if (after.shape) addedCount_ += growth;
  if (after.isNote()) noteCount_ += growth;
  if (after.isView) viewCount_ += growth;
  noteBytes_ = noteBytes;
}

std::optional<ObjectState> Draft::find(const std::string& object) const {
  const auto unlessRemoved = [](const ObjectState& state) {
    return state.removed ? std::nullopt : std::optional(state);
  };
  if (const auto drafted = states_.find(object); drafted != states_.end()) return unlessRemoved(*drafted->second);
  const ObjectTable& table = *snapshot_.objects;
  const ObjectCatalog& objects = snapshot_.model->objects;
  if (const std::optional<ObjectNumber> number = table.numberOf(object)) {
    const SharedState edited = table.stateOf(*number);
    ObjectState state = edited ? *edited : ObjectState();
    if (!edited || state.lump == ObjectState::Lump::Follows) state.name = objects[*number].name.substr(0, kLongestNote);
    if (state.lump == ObjectState::Lump::Follows) state.lump = ObjectState::Lump::Overrides;
    return unlessRemoved(state);
  }
  const std::span<const ObjectNumber> parts = table.imported->lump(object);
  if (const auto stored = history_.states().find(object); stored != history_.states().end()) {
    if (!stored->second->isView && parts.empty()) return std::nullopt;
    return unlessRemoved(*withPresentLengths(stored->second, snapshot_.model->formerScale));
  }
  if (parts.empty()) return std::nullopt;
  return ObjectState{.name = std::string(objects.formerName(objects[parts.front()].former).substr(0, kLongestNote))};
}

ObjectState Draft::existing(const std::string& object) const {
  std::optional<ObjectState> state = find(object);
  if (!state) throw Error("unknown_object", fmt::format("the scene has no object \"{}\"", object));
  return std::move(*state);
}

void Draft::checkFree(const std::string& object) const {
  // The ids of imported objects stay taken when these are removed, or missing from a changed model.
  const auto stored = history_.states().find(object);
  const ImportedIds& ids = *snapshot_.objects->imported;
  const bool imported = ids.find(object) || !ids.lump(object).empty() ||
                        (stored != history_.states().end() && !stored->second->isAdded());
  if (imported || find(object)) throw Error("object_exists", fmt::format("the id \"{}\" is taken", object));
}

void Draft::checkReach(const std::string& object, const ObjectState& state, double reach) const {
  const Model& model = *snapshot_.model;
  Box all = model.scene->bounds();
  const std::span<const ObjectNumber> parts = snapshot_.objects->imported->lump(object);
  const dvec3 centre = lumpCentre(model, parts);
  for (const ObjectNumber part : parts) all.add(objectBounds(model, part, stateInLump(model, part, state, centre)));
  if (parts.empty()) all.add(objectBounds(model, snapshot_.objects->imported->find(object).value_or(0), state));
  if (all.diagonal() > reach * modelSize(model.scene->bounds())) {
    throw Error("bad_edit", fmt::format("the edit would make the scene over {} times the size of its model", reach));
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
    const double usualSize = pinSize(*snapshot_.model);
    state.size = edit.size.value_or(usualSize);
    // A huge pin would let those who may only comment spoil everyone's picture.
    if (author.commentsOnly) state.size = std::min(state.size, 2 * usualSize);
    state.annotation = newAnnotation(snapshot_, edit, author);
    state.ownColor = edit.color.value_or(kPinColor);
  }
  checkFree(edit.object);
  return state;
}

ObjectState Draft::published(const Edit& edit, const Author& author) const {
  const std::optional<ObjectState> earlier = find(edit.object);
  if (!earlier || !earlier->isView) checkFree(edit.object);
  return {.name = edit.text,
          .created = earlier ? earlier->created : nextRevision(),
          .author = author.name,
          .isView = true,
          .annotation = newAnnotation(snapshot_, edit, author)};
}

ObjectState Draft::edited(const Edit& edit, const Author& author) const {
  const std::optional<ObjectState> present = find(edit.object);
  checkRole(edit.op, present ? &*present : nullptr, author);
  if (edit.op == EditOp::Publish) return published(edit, author);
  const bool creates = edit.op == EditOp::Add || edit.op == EditOp::Note;
  ObjectState state = creates ? created(edit, author) : existing(edit.object);
  if (state.isView && edit.op != EditOp::Remove)
    throw Error("bad_edit", "a published view can only be replaced or removed");
  if (creates || edit.op == EditOp::Move) {
    setTransform(state, edit);
    checkReach(edit.object, state, author.commentsOnly ? kReachOfComments : kReachInModelSizes);
  }
  if (isConversation(edit.op)) editConversation(state, edit, author);
  if (edit.op == EditOp::Paint) {
    const std::optional<ObjectNumber> imported = snapshot_.objects->imported->find(edit.object);
    if (edit.color && imported && isScan(*snapshot_.model, *imported)) {
      throw Error("bad_edit", "a scan cannot be painted; a view's point_color chooses its colours");
    }
    state.paint = edit.color;
  }
  if (edit.op == EditOp::Hide || edit.op == EditOp::Show) state.hidden = edit.op == EditOp::Hide;
  state.removed = edit.op == EditOp::Remove;
  return state;
}

const Record& Draft::takeBack(Record& record, const Author& author) {
  const bool undoes = record.op == EditOp::Undo;
  const History::Recent* step = undoes ? history_.newestToUndo(record.author) : history_.newestToRedo(record.author);
  const History::Recent* origin = step ? history_.originOf(*step) : nullptr;
  if (!origin) {
    throw undoes ? Error("nothing_to_undo", "you have no edit left to undo")
                 : Error("nothing_to_redo", "you have undone nothing since your last edit");
  }
  record.object = step->record.object;
  record.undoes = step->record.revision;
  checkRole(origin->record.op, origin->before.get(), author);
  History::Recent scaled = *step;
  scaled.before = withPresentLengths(step->before, snapshot_.model->formerScale);
  try {
    record.state = std::make_shared<const ObjectState>(reverted(find(record.object), scaled, *origin));
  } catch (const Error& error) {
    history_.spend(record.undoes);  // Else it would bar the way to the author's older edits.
    throw Error(error.code(),
                fmt::format("that edit can no longer be {}: {}", undoes ? "undone" : "redone", error.what()));
  }
  return origin->record;
}

}  // namespace scancast
