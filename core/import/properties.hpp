// The properties of objects, in the form that `ObjectData` keeps.
#pragma once

#include "core/import/files/json.hpp"

namespace scancast::importing {

/// Makes {group: {name: value}} of a JSON object. Members that are objects are groups; the others go into the group
/// `loose`. Deeper names are joined with dots, lists become text, and nulls go. Empty if nothing is left.
std::string propertiesText(const Json& source, const std::string& loose = "General");

}  // namespace scancast::importing
