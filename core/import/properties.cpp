#include "core/import/properties.hpp"

namespace scancast::importing {
namespace {

std::string listText(const Json& list) {
  std::string text;
  for (const Json& entry : list) {
    if (!text.empty()) text += ", ";
    text += entry.is_string() ? entry.get<std::string>() : entry.dump();
  }
  return text;
}

void addProperty(Json& groups, const std::string& group, const std::string& name, const Json& value) {
  if (value.is_object()) {
    for (const auto& inner : value.items()) addProperty(groups, group, name + '.' + inner.key(), inner.value());
  } else if (!value.is_null()) {
    groups[group][name] = value.is_array() ? Json(listText(value)) : value;
  }
}

}  // namespace

std::string propertiesText(const Json& source, const std::string& loose) {
  if (!source.is_object()) return {};
  Json groups;
  for (const auto& outer : source.items()) {
    if (!outer.value().is_object()) {
      addProperty(groups, loose, outer.key(), outer.value());
      continue;
    }
    for (const auto& inner : outer.value().items()) addProperty(groups, outer.key(), inner.key(), inner.value());
  }
  std::string text = groups.is_null() ? "" : groups.dump(-1, ' ', false, Json::error_handler_t::replace);
  text.shrink_to_fit();
  return text;
}

}  // namespace scancast::importing
