#include <algorithm>
#include <array>
#include <cctype>

#include "core/scene/model.hpp"

namespace scancast {
namespace {

/// Whether a text has the word "door" on its own, as in "Front door", "door_2" or "IfcDoor", but not in "Outdoor".
bool namesDoor(std::string_view text) {
  const auto isSmall = [&](size_t at) { return at < text.size() && text[at] >= 'a' && text[at] <= 'z'; };
  const auto isLetter = [&](size_t at) {
    return at < text.size() && std::isalpha(static_cast<unsigned char>(text[at]));
  };
  for (const std::string_view word : {"door", "Door", "DOOR"}) {
    for (size_t at = text.find(word); at != std::string_view::npos; at = text.find(word, at + 1)) {
      const bool starts = word == "Door" || !isLetter(at - 1);
      const size_t end = at + word.size();
      if (starts && (!isSmall(end) || (text[end] == 's' && !isSmall(end + 1)))) return true;
    }
  }
  return false;
}

}  // namespace

std::shared_ptr<const ObjectMask> findDoors(const ObjectCatalog& objects) {
  std::shared_ptr<ObjectMask> doors;
  for (ObjectNumber number = 0; number < objects.size(); ++number) {
    // A class knows better than a name: "Wall above door" is no door.
    const ObjectInfo object = objects[number];
    if (!namesDoor(object.className.empty() ? object.name : object.className)) continue;
    if (!doors) doors = std::make_shared<ObjectMask>(objects.size());
    doors->set(number);
  }
  return doors;
}

}  // namespace scancast
