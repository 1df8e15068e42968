#include "server/world/edits/advance.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "server/world/edits/object_geometry.hpp"
#include "server/world/edits/object_table.hpp"

namespace scancast {
namespace {

/// Makes a snapshot from another, by giving objects new states.
class SnapshotBuilder {
 public:
  explicit SnapshotBuilder(const Snapshot& from)
      : next_(from), model_(*from.model), table_(std::make_shared<ObjectTable>(*from.objects)) {}

  /// Returns false if the state is for an imported object that the model lacks.
  bool set(const std::string& id, const SharedState& stored) {
    const SharedState state = withPresentLengths(stored, model_.formerScale);
    if (state->isView) {
      setView(id, *state);
    } else if (state->shape || table_->numberOf(id)) {
      setObject(id, state);
    } else {
      return setLump(id, state);
    }
    return true;
  }

  void warn(std::string warning) { table_->warning = std::make_shared<const std::string>(std::move(warning)); }

  Change finish(uint64_t revision) {
    next_.revision = revision;
    next_.objects = table_;
    if (!instances_.empty()) next_.scene = std::make_shared<const Scene>(next_.scene->with(std::move(instances_)));
    if (notes_) {
      std::ranges::sort(*notes_, {}, [&](const Note& note) { return table_->stateOf(note.number)->created; });
      next_.notes = notes_;
    }
    return {std::make_shared<const Snapshot>(std::move(next_)), nullptr, std::move(boxes_), notes_ != nullptr,
            viewsChanged_};
  }

 private:
  void setView(const std::string& id, const ObjectState& state) {
    auto views = std::make_shared<std::vector<PublishedView>>(*next_.views);
    std::erase_if(*views, [&](const PublishedView& view) { return view.object == id; });
    if (!state.removed) views->push_back({id, state.name, state.author, state.annotationOrBlank().view, state.created});
    std::ranges::sort(*views, {}, &PublishedView::created);
    next_.views = std::move(views);
    viewsChanged_ = true;
  }

  bool setLump(const std::string& id, const SharedState& state) {
    const std::span<const ObjectNumber> parts = table_->imported->lump(id);
    if (parts.empty()) return false;
    table_->lumps.set(id, state);
    const dvec3 centre = lumpCentre(model_, parts);
    for (const ObjectNumber part : parts) {
      const SharedState own = table_->stateOf(part);
      if (own && own->lump != ObjectState::Lump::Follows) continue;
      setObject(table_->imported->id(part),
                std::make_shared<const ObjectState>(stateInLump(model_, part, *state, centre)));
    }
    return true;
  }

  void setObject(const std::string& id, const SharedState& state) {
    std::optional<ObjectNumber> number = table_->numberOf(id);
    if (number) {
      const SharedState before = table_->stateOf(*number);
      takeOut(*number, before ? *before : ObjectState());
    } else {
      number = table_->nextNumber++;
      table_->added.set(id, *number);
    }
    const Box bounds = putIn(id, *number, *state);
    if (state->blank()) {
      table_->edited.erase(*number);
      table_->added.erase(id);
    } else {
      table_->edited.set(*number, std::make_shared<const ObjectTable::Edited>(ObjectTable::Edited{id, state, bounds}));
    }
  }

  void takeOut(ObjectNumber number, const ObjectState& state) {
    count(number, state, -1);
    if (!state.shows()) return;
    addBox(objectBounds(model_, number, state));
    next_.scene = std::make_shared<const Scene>(next_.scene->without(number));
    if (state.isNote()) std::erase_if(notes(), [&](const Note& note) { return note.number == number; });
  }

  /// Returns the bounds of what shows.
  Box putIn(const std::string& id, ObjectNumber number, const ObjectState& state) {
    count(number, state, 1);
    Box bounds;
    if (!state.shows()) return bounds;
    for (Instance& instance : objectInstances(model_, number, state)) {
      bounds.add(instance.bounds());
      instances_.push_back(std::move(instance));
    }
    addBox(bounds);
    if (state.isNote()) {
      notes().push_back({id, state.name, state.author, objectPosition(model_, number, state), number,
                         pinHead(model_, state),
                         state.annotation ? state.annotation : std::make_shared<const Annotation>()});
    }
    return bounds;
  }

  void count(ObjectNumber number, const ObjectState& state, int step) {
    if (state.removed) return;
    table_->objectCount += step;
    table_->faceCount += step * objectFaceCount(model_, number, state);
    if (state.shape) table_->addedCount += step;
    if (state.isNote()) table_->noteCount += step;
    table_->listedBytes += step * state.listedBytes();
  }

  void addBox(const Box& box) {
    if (!box.empty()) boxes_.push_back(box);
  }

  std::vector<Note>& notes() {
    if (!notes_) notes_ = std::make_shared<std::vector<Note>>(*next_.notes);
    return *notes_;
  }

  Snapshot next_;
  const Model& model_;
  std::shared_ptr<ObjectTable> table_;
  std::shared_ptr<std::vector<Note>> notes_;  ///< Null while they are unchanged.
  std::vector<Instance> instances_;
  std::vector<Box> boxes_;
  bool viewsChanged_ = false;
};

std::string strayWarning(std::vector<std::string> names) {
  constexpr size_t kMostNamed = 20;
  const size_t count = names.size();
  std::ranges::sort(names);
  names.resize(std::min(count, kMostNamed));
  return fmt::format("the model no longer has {} of the edited objects, whose edits are kept but not applied: {}{}",
                     count, fmt::join(names, ", "), count > kMostNamed ? ", ..." : "");
}

}  // namespace

std::shared_ptr<const Snapshot> makeSnapshot(std::shared_ptr<const Model> model, const History& history) {
  // In one order on all servers, since the order decides which of two coplanar faces shows.
  using Entry = std::pair<const std::string, SharedState>;
  std::vector<const Entry*> entries;
  for (const Entry& entry : history.states()) entries.push_back(&entry);
  const Snapshot unedited = uneditedSnapshot(std::move(model));
  // Lumps come after the objects that override them.
  std::ranges::sort(entries, {}, [&](const Entry* entry) {
    const bool isLump = !unedited.objects->imported->lump(entry->first).empty();
    return std::tuple(entry->second->created, isLump, std::string_view(entry->first));
  });

  SnapshotBuilder builder(unedited);
  std::vector<std::string> strays;
  for (const Entry* entry : entries) {
    const auto& [id, state] = *entry;
    if (!builder.set(id, state)) strays.push_back(state->name.empty() ? id : state->name);
  }
  if (!strays.empty()) builder.warn(strayWarning(std::move(strays)));
  return builder.finish(history.revision()).snapshot;
}

Change advance(const Snapshot& from, const Record& record) {
  SnapshotBuilder builder(from);
  builder.set(record.object, record.state);
  Change change = builder.finish(record.revision);
  change.message = std::make_shared<const std::string>(record.message);
  return change;
}

}  // namespace scancast
