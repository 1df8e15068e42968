#include "server/world/objects/object_json.hpp"

#include <unicode/unistr.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/scene/queries/storeys.hpp"
#include "protocol/view_fields.hpp"
#include "server/world/edits/object_geometry.hpp"
#include "server/world/edits/object_table.hpp"
#include "server/world/json_values.hpp"
#include "server/world/objects/object_sets.hpp"

namespace scancast {
namespace {

using nlohmann::json;

json textOrNull(std::string_view text) {
  return text.empty() ? json() : json(text);
}

json propertiesJson(std::string_view text) {
  json properties = json::parse(text, nullptr, false);
  return properties.is_object() ? properties : json::object();
}

ObjectInfo infoOf(const Snapshot& snapshot, ObjectNumber number) {
  return number < snapshot.model->objects.size() ? snapshot.model->objects[number] : ObjectInfo();
}

void addIdentity(json& row, const Snapshot& snapshot, const ObjectInfo& info) {
  const ObjectCatalog& objects = snapshot.model->objects;
  std::vector<std::string> groups;
  for (uint32_t container = info.container; container != kNoIndex; container = objects.container(container).parent) {
    groups.push_back(snapshot.tree().containerId(container));
  }
  std::ranges::reverse(groups);
  row["class"] = textOrNull(info.className);
  row["source_id"] = textOrNull(info.sourceId);
  row["path"] = objects.path(info.container);
  row["groups"] = std::move(groups);
}

void addState(json& row, const ObjectState& state, const dvec3& position) {
  row["color"] = state.paint || state.shape ? json(colorText(state.paint.value_or(state.ownColor))) : json();
  row["position"] = position;
  row["rotation"] = state.rotation;
  row["scale"] = state.scale;
}

json objectRow(const Snapshot& snapshot, ObjectNumber number) {
  const SharedState edited = snapshot.objects->stateOf(number);
  const ObjectState state = edited ? *edited : ObjectState();
  const ObjectInfo info = infoOf(snapshot, number);
  json row{{"object", snapshot.objectId(number)},
           {"name", snapshot.objectName(number)},
           {"hidden", state.hidden},
           {"bounds", boxJson(objectBounds(*snapshot.model, number, state))},
           {"class_group", info.className.empty() ? json() : json(ObjectTree::classId(info.className))}};
  addState(row, state, objectPosition(*snapshot.model, number, state));
  addIdentity(row, snapshot, info);
  return row;
}

/// `own` is what the file says of the group itself.
json groupRow(const Snapshot& snapshot, const std::string& id, const ObjectInfo& own, size_t children,
              Box bounds = {}) {
  size_t count = 0, hidden = 0;
  const ObjectState unedited;
  forEachObjectOf(snapshot, id, [&](ObjectNumber number) {
    const SharedState state = snapshot.objects->stateOf(number);
    if (state && state->removed) return;
    ++count;
    hidden += state && state->hidden ? 1 : 0;
    bounds.add(objectBounds(*snapshot.model, number, state ? *state : unedited));
  });
  json row{{"object", id},
           {"name", own.name},
           {"hidden", count > 0 && hidden == count},
           {"bounds", boxJson(bounds)},
           {"count", count},
           {"children", children},
           {"class_group", nullptr}};
  addIdentity(row, snapshot, own);
  return row;
}

json containerRow(const Snapshot& snapshot, uint32_t index) {
  const ObjectTree& tree = snapshot.tree();
  const ContainerInfo container = snapshot.model->objects.container(index);
  return groupRow(snapshot, tree.containerId(index),
                  {container.name, container.className, container.sourceId, {}, container.parent},
                  tree.containersIn(index).size() + tree.objectsIn(index).size(), container.bounds);
}

json classRow(const Snapshot& snapshot, std::string_view name, size_t members) {
  return groupRow(snapshot, ObjectTree::classId(name), {name, name}, members);
}

/// It has all the fields of the object that it once was.
json lumpRow(const Snapshot& snapshot, const std::string& id, std::span<const ObjectNumber> members) {
  const Model& model = *snapshot.model;
  json row = groupRow(snapshot, id, {model.objects.formerName(model.objects[members.front()].former)}, members.size());
  const SharedState* edited = snapshot.objects->lumps.find(id);
  const ObjectState state = edited ? **edited : ObjectState();
  addState(row, state, state.position.value_or(lumpCentre(model, members)));
  return row;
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

const std::vector<ObjectNumber>& allObjectsOf(const Snapshot& snapshot) {
  return snapshot.objects->derived.get<std::vector<ObjectNumber>>([&] { return listObjects(*snapshot.objects); });
}

/// Takes the rows of one page from all that are offered, and makes only those.
class RowPage {
 public:
  RowPage(size_t offset, size_t limit) : offset_(offset), limit_(limit) {}

  bool full() const { return rows_.size() >= limit_; }
  template <class MakeRow>
  void offer(MakeRow makeRow) {
    if (offset_ > 0) {
      --offset_;
    } else if (!full()) {
      rows_.push_back(makeRow());
    }
  }
  json take() { return std::move(rows_); }

 private:
  size_t offset_, limit_;
  json rows_ = json::array();
};

/// Text to look for in any case of its letters.
class SearchText {
 public:
  explicit SearchText(std::string_view text)
      : ascii_(std::ranges::all_of(text, [](unsigned char byte) { return byte < 128; })), folded_(fold(text)) {}

  bool isIn(std::string_view text) const { return !text.empty() && fold(text).find(folded_) != std::string::npos; }

 private:
  std::string fold(std::string_view text) const {
    std::string folded;
    if (!ascii_) return icu::UnicodeString::fromUTF8(text).foldCase().toUTF8String(folded);
    folded = text;
    for (char& letter : folded)
      letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
    return folded;
  }

  bool ascii_;
  std::string folded_;
};

void offerFound(const Snapshot& snapshot, std::string_view search, bool allGroups, RowPage& page) {
  const ObjectCatalog& objects = snapshot.model->objects;
  const std::string quoted = jsonText(search);
  const SearchText text(search), inJson(std::string_view(quoted).substr(1, quoted.size() - 2));

  std::vector<bool> inPath(objects.containerCount());
  for (uint32_t index = 0; index < objects.containerCount(); ++index) {
    const ContainerInfo container = objects.container(index);
    const bool named = text.isIn(container.name), isRoom = container.kind == ContainerData::Kind::Room;
    inPath[index] = named || (container.parent != kNoIndex && inPath[container.parent]);
    if ((allGroups || isRoom) && (named || container.sourceId == search))
      page.offer([&] { return containerRow(snapshot, index); });
  }

  const std::optional<ObjectNumber> withId = snapshot.findObject(search);
  std::vector<ObjectNumber> others;
  for (const ObjectNumber number : allObjectsOf(snapshot)) {
    if (page.full()) return;
    if (number == withId || text.isIn(snapshot.objectName(number))) {
      page.offer([&] { return objectRow(snapshot, number); });
    } else {
      others.push_back(number);
    }
  }
  for (const ObjectNumber number : others) {
    if (page.full()) return;
    const ObjectInfo info = infoOf(snapshot, number);
    if (text.isIn(info.className) || text.isIn(info.sourceId) ||
        (info.container != kNoIndex && inPath[info.container]) || inJson.isIn(info.properties)) {
      page.offer([&] { return objectRow(snapshot, number); });
    }
  }
}

void offerObjects(const Snapshot& snapshot, std::span<const ObjectNumber> numbers, RowPage& page) {
  for (const ObjectNumber number : numbers) {
    if (page.full()) return;
    if (snapshot.objects->exists(number)) page.offer([&] { return objectRow(snapshot, number); });
  }
}

void offerContents(const Snapshot& snapshot, uint32_t container, RowPage& page) {
  const ObjectTree& tree = snapshot.tree();
  for (const uint32_t inner : tree.containersIn(container)) page.offer([&] { return containerRow(snapshot, inner); });
  offerObjects(snapshot, tree.objectsIn(container), page);
}

Error unknownObjectId() {
  return {"unknown_object", "the scene has no object with that id"};
}

}  // namespace

json objectJson(const Snapshot& snapshot, const std::string& id) {
  json row;
  std::string_view properties;
  if (const std::optional<ObjectNumber> number = snapshot.findObject(id)) {
    row = objectRow(snapshot, *number);
    properties = infoOf(snapshot, *number).properties;
  } else if (const auto members = snapshot.objects->imported->lump(id); !members.empty()) {
    row = lumpRow(snapshot, id, members);
    if (row["count"] == 0) throw unknownObjectId();
  } else if (const std::optional<uint32_t> container = snapshot.tree().findContainer(id)) {
    row = containerRow(snapshot, *container);
    properties = snapshot.model->objects.container(*container).properties;
  } else if (const auto ofClass = snapshot.tree().objectsOfClass(id); !ofClass.empty()) {
    row = classRow(snapshot, infoOf(snapshot, ofClass.front()).className, ofClass.size());
  } else {
    throw unknownObjectId();
  }
  row["properties"] = propertiesJson(properties);
  return row;
}

json objectsJson(const Snapshot& snapshot, std::string_view search, size_t offset, size_t limit, bool allGroups) {
  RowPage page(offset, limit);
  if (search.empty()) {
    offerObjects(snapshot, allObjectsOf(snapshot), page);
  } else {
    offerFound(snapshot, search, allGroups, page);
  }
  return page.take();
}

json treeJson(const Snapshot& snapshot, const std::string& parent, size_t offset, size_t limit) {
  const ObjectTree& tree = snapshot.tree();
  RowPage page(offset, limit);
  if (parent.empty()) {
    offerContents(snapshot, kNoIndex, page);
    for (const ObjectNumber number : allObjectsOf(snapshot)) {
      if (number >= snapshot.model->objects.size() && !snapshot.objects->stateOf(number)->isNote())
        page.offer([&] { return objectRow(snapshot, number); });
    }
  } else if (parent == "classes") {
    for (const auto& entry : tree.classes())
      page.offer([&] { return classRow(snapshot, entry.first, entry.second.size()); });
  } else if (const std::optional<uint32_t> container = tree.findContainer(parent)) {
    offerContents(snapshot, *container, page);
  } else {
    const auto lump = snapshot.objects->imported->lump(parent);
    const auto members = lump.empty() ? tree.objectsOfClass(parent) : lump;
    if (members.empty()) throw unknownObjectId();
    offerObjects(snapshot, members, page);
  }
  return page.take();
}

json storeysJson(const Snapshot& snapshot) {
  json rows = json::array();
  for (const Storey& storey : storeysOf(*snapshot.model)) {
    rows.push_back(
        {{"name", storey.name},
         {"elevation", storey.elevation},
         {"top", storey.elevation + storey.height},
         {"bounds", boxJson(storey.bounds)},
         {"start", poseJson(storey.start)},
         {"group", storey.container == kNoIndex ? json() : json(snapshot.tree().containerId(storey.container))}});
  }
  return rows;
}

}  // namespace scancast
