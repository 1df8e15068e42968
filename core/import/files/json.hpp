// Checked access to the JSON of glTF and CityJSON.
#pragma once

#include <nlohmann/json.hpp>
#include <string_view>

#include "core/geometry/vectors.hpp"
#include "core/import/limits.hpp"

namespace scancast::importing {

using Json = nlohmann::json;

/// Throws `Error`, with the line, for text that is not JSON or is nested too deeply.
Json parseJson(std::string_view text);

/// The message without the library's tag.
std::string_view causeOf(const Json::exception& error);

/// An empty object if there is no such member, so that optional parts of a file read as their defaults.
const Json& member(const Json& object, std::string_view key);

/// A whole number from 0 to 2^53.
uint64_t natural(const Json& number);
uint64_t natural(const Json& object, std::string_view key, uint64_t absent);

/// The entry of `list` that `index` refers to. `what` names such entries in the error.
const Json& entryOf(const Json& list, const Json& index, std::string_view what);

/// An array of exactly as many numbers as `absent` has.
template <class Vector>
Vector vectorOf(const Json& object, std::string_view key, Vector absent) {
  if (!object.contains(key)) return absent;
  const Json& numbers = member(object, key);
  if (std::ssize(numbers) != Vector::length()) fail("\"{}\" needs {} numbers", key, Vector::length());
  for (int index = 0; index < Vector::length(); ++index) absent[index] = numbers.at(index).template get<double>();
  return absent;
}

/// Sixteen numbers, column by column.
dmat4 matrixOf(const Json& numbers);

}  // namespace scancast::importing
