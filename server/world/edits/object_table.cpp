#include "server/world/edits/object_table.hpp"

#include <charconv>

#include "server/world/names.hpp"

namespace scancast {

ImportedIds::ImportedIds(const Model& model) {
  std::unordered_map<std::string_view, uint64_t> namesakes;
  for (const std::string& name : model.objectNames) {
    const uint64_t hash = stableHash(name, namesakes[name]++);
    numbers_.emplace(hash, static_cast<ObjectNumber>(hashes_.size()));
    hashes_.push_back(hash);
  }
}

std::string ImportedIds::id(ObjectNumber number) const {
  return hexadecimal(hashes_[number]);
}

std::optional<ObjectNumber> ImportedIds::find(std::string_view id) const {
  uint64_t hash = 0;
  std::from_chars(id.data(), id.data() + id.size(), hash, 16);
  const auto found = numbers_.find(hash);
  return found != numbers_.end() && hexadecimal(hash) == id ? std::optional(found->second) : std::nullopt;
}

std::optional<ObjectNumber> ObjectTable::numberOf(const std::string& id) const {
  const ObjectNumber* number = added.find(id);
  return number ? *number : imported->find(id);
}

SharedState ObjectTable::stateOf(ObjectNumber number) const {
  const auto* entry = edited.find(number);
  return entry ? (*entry)->state : nullptr;
}

bool ObjectTable::exists(ObjectNumber number) const {
  const SharedState state = stateOf(number);
  return state ? !state->removed : number < imported->count();
}

}  // namespace scancast
