#include "server/world/edits/object_table.hpp"

namespace scancast {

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
