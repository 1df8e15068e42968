#include "server/world/objects/object_sets.hpp"

#include <openssl/evp.h>
#include <zlib.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <set>

#include "server/world/edits/object_table.hpp"
#include "server/world/names.hpp"

namespace scancast {
namespace {

constexpr size_t kMostPlainIds = 64, kMostPlainIdBytes = 8192, kMostCachedMasks = 256;

std::string setPrefix(const ImportedIds& ids) {
  return "set:" + hexadecimal(ids.fingerprint());
}

std::string packSet(const ImportedIds& ids, const ObjectMask& members) {
  std::vector<uint8_t> bits((ids.count() + 7) / 8);
  for (ObjectNumber number = 0; number < ids.count(); ++number) bits[number / 8] |= members.has(number) << number % 8;
  uLongf size = compressBound(bits.size());
  std::vector<uint8_t> deflated(size);
  compress(deflated.data(), &size, bits.data(), bits.size());
  std::string text(size / 3 * 4 + 5, '\0');
  text.resize(EVP_EncodeBlock(reinterpret_cast<uint8_t*>(text.data()), deflated.data(), static_cast<int>(size)));
  return setPrefix(ids) + text;
}

void visitSet(const ImportedIds& ids, std::string_view text, const std::function<void(ObjectNumber)>& visit) {
  std::vector<uint8_t> deflated(text.size()), bits((ids.count() + 7) / 8);
  const int length =
      EVP_DecodeBlock(deflated.data(), reinterpret_cast<const uint8_t*>(text.data()), static_cast<int>(text.size()));
  uLongf size = bits.size();
  if (length <= 0 || uncompress(bits.data(), &size, deflated.data(), length) != Z_OK) return;
  for (ObjectNumber number = 0; number < ids.count(); ++number) {
    if (bits[number / 8] >> number % 8 & 1) visit(number);
  }
}

/// An id may stand for all of a large model, so the work is bounded by taking each once, and few sets.
void mark(const Snapshot& snapshot, std::span<const std::string> ids, ObjectMask& mask, bool member) {
  constexpr int kMostSets = 8;
  int sets = 0;
  std::set<std::string_view> groups;
  for (const std::string& id : ids) {
    if (id.find(':') != std::string::npos && !groups.insert(id).second) continue;
    if (id.starts_with("set:") && ++sets > kMostSets) continue;
    forEachObjectOf(snapshot, id, [&](ObjectNumber number) { mask.set(number, member); });
  }
}

ObjectMask membersOf(const Snapshot& snapshot, std::span<const std::string> ids) {
  ObjectMask members(snapshot.objects->nextNumber);
  mark(snapshot, ids, members, true);
  return members;
}

std::shared_ptr<const ObjectMask> makeHiddenMask(const Snapshot& snapshot, const View& view) {
  auto mask = std::make_shared<ObjectMask>(snapshot.objects->nextNumber, !view.isolate.empty());
  mark(snapshot, view.isolate.ids(), *mask, false);
  for (const Note& note : *snapshot.notes) {
    const std::optional<ObjectNumber> about = snapshot.findObject(note.annotation->about);
    if (!about || !mask->has(*about)) mask->set(note.number, false);
  }
  const ObjectMask hidden = membersOf(snapshot, view.hide.ids());
  for (const Note& note : *snapshot.notes) {
    if (hidden.has(snapshot.findObject(note.annotation->about).value_or(kManyObjects))) mask->set(note.number);
  }
  bool any = false;
  for (ObjectNumber number = 0; number < mask->size(); ++number) {
    if (hidden.has(number)) mask->set(number);
    any = any || mask->has(number);
  }
  return any ? mask : nullptr;
}

struct HiddenMasks {
  std::mutex mutex;
  std::map<std::pair<std::vector<std::string>, std::vector<std::string>>, std::shared_ptr<const ObjectMask>> byLists;
};

bool isShort(const IdList& list) {
  size_t bytes = 0;
  for (const std::string& id : list.ids()) bytes += id.size();
  return list.ids().size() <= kMostPlainIds && bytes <= kMostPlainIdBytes;
}

}  // namespace

void forEachObjectOf(const Snapshot& snapshot, const std::string& id, const std::function<void(ObjectNumber)>& visit) {
  const ObjectTable& table = *snapshot.objects;
  if (const std::optional<ObjectNumber> number = table.numberOf(id)) return visit(*number);
  for (const ObjectNumber number : table.imported->lump(id)) visit(number);
  if (id.find(':') == std::string::npos) return;
  if (const std::string prefix = setPrefix(*table.imported); id.starts_with(prefix)) {
    return visitSet(*table.imported, std::string_view(id).substr(prefix.size()), visit);
  }
  const ObjectTree& tree = snapshot.tree();
  for (const ObjectNumber number : tree.objectsOfClass(id)) visit(number);
  if (const std::optional<uint32_t> container = tree.findContainer(id)) tree.forEachObjectBelow(*container, visit);
}

std::shared_ptr<const ObjectMask> hiddenObjects(const Snapshot& snapshot, const View& view) {
  if (view.hide.empty() && view.isolate.empty()) return nullptr;
  auto lists = std::pair(packedIds(snapshot, view.hide).ids(), packedIds(snapshot, view.isolate).ids());
  auto& masks = snapshot.objects->derived.get<HiddenMasks>([] { return HiddenMasks(); });
  const std::lock_guard lock(masks.mutex);
  if (const auto found = masks.byLists.find(lists); found != masks.byLists.end()) return found->second;
  if (masks.byLists.size() >= kMostCachedMasks) masks.byLists.clear();
  return masks.byLists[std::move(lists)] = makeHiddenMask(snapshot, view);
}

std::vector<ObjectNumber> selectedObjects(const Snapshot& snapshot, std::span<const std::string> ids) {
  std::vector<ObjectNumber> numbers;
  if (ids.empty()) return numbers;
  if (const std::optional<ObjectNumber> only = snapshot.findObject(ids.front()); only && ids.size() == 1)
    return {*only};
  const ObjectMask members = membersOf(snapshot, ids);
  for (ObjectNumber number = 0; number < members.size(); ++number) {
    if (members.has(number)) numbers.push_back(number);
  }
  return numbers;
}

IdList packedIds(const Snapshot& snapshot, const IdList& list) {
  const ImportedIds& imported = *snapshot.objects->imported;
  const bool packed = list.ids().size() == 1 && list.ids().front().size() <= imported.count() / 5 + 64;
  if (packed || isShort(list)) return list;
  const ObjectMask members = membersOf(snapshot, list.ids());
  std::vector<std::string> ids{packSet(imported, members)};
  for (auto number = static_cast<ObjectNumber>(imported.count()); number < members.size(); ++number) {
    if (members.has(number)) ids.push_back(snapshot.objectId(number));
  }
  return IdList(std::move(ids));
}

std::vector<std::string> unpackedIds(const Snapshot& snapshot, const std::string& id) {
  const ObjectTree& tree = snapshot.tree();
  const ObjectMask members = membersOf(snapshot, std::span(&id, 1));
  ObjectMask unnamed = members;
  std::vector<std::string> ids;
  const auto offer = [&](std::string group) {
    size_t strangers = 0, news = 0;
    forEachObjectOf(snapshot, group, [&](ObjectNumber number) {
      strangers += !members.has(number);
      news += unnamed.has(number);
    });
    if (strangers > 0 || news == 0) return;
    mark(snapshot, std::span(&group, 1), unnamed, false);
    ids.push_back(std::move(group));
  };
  // A container comes before those that it holds.
  for (uint32_t index = 0; index < snapshot.model->objects.containerCount(); ++index) offer(tree.containerId(index));
  for (const auto& entry : tree.classes()) offer(ObjectTree::classId(entry.first));
  for (ObjectNumber number = 0; number < unnamed.size(); ++number) {
    if (unnamed.has(number)) ids.push_back(snapshot.objectId(number));
  }
  return ids;
}

}  // namespace scancast
