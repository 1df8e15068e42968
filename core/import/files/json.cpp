#include "core/import/files/json.hpp"

#include "core/import/files/text.hpp"

namespace scancast::importing {
namespace {

void requireShallowJson(std::string_view text) {
  uint64_t depth = 0;
  bool inString = false;
  for (size_t place = 0; place < text.size(); ++place) {
    const char letter = text[place];
    if (letter == '\\') ++place;
    if (letter == '"') inString = !inString;
    if (inString) continue;
    if (letter == '[' || letter == '{') requireAtMost(++depth, kMaxNesting, "levels of nesting");
    if ((letter == ']' || letter == '}') && depth > 0) --depth;
  }
}

}  // namespace

Json parseJson(std::string_view text) {
  requireShallowJson(text);
  try {
    return Json::parse(text.begin(), text.end());
  } catch (const Json::parse_error& error) {
    const std::string_view before = text.substr(0, error.byte - 1), after = trimmed(text.substr(before.size()));
    const size_t line = lineAt(text, before.size());
    if (after.empty()) fail("line {}: the JSON ends too early; the file is cut off", line);
    fail("line {}: it is not valid JSON at {}", line, excerpt(after));
  }
}

std::string_view causeOf(const Json::exception& error) {
  const std::string_view message = error.what();
  return trimmed(message.substr(message.find(']') + 1));
}

const Json& member(const Json& object, std::string_view key) {
  static const Json empty = Json::object();
  const auto found = object.find(key);
  return found == object.end() || found->is_null() ? empty : *found;
}

uint64_t natural(const Json& number) {
  const double value = number.is_number() ? number.get<double>() : -1;
  if (value < 0 || value > 0x1p53 || value != std::floor(value)) {
    fail("an index or a count must be a whole number from 0, not {}", excerpt(number.dump()));
  }
  return static_cast<uint64_t>(value);
}

uint64_t natural(const Json& object, std::string_view key, uint64_t absent) {
  return object.contains(key) ? natural(member(object, key)) : absent;
}

const Json& entryOf(const Json& list, const Json& index, std::string_view what) {
  const uint64_t place = natural(index);
  if (place >= list.size()) fail("index {} is out of range: there are {} {}", place, list.size(), what);
  return list.at(place);
}

dmat4 matrixOf(const Json& numbers) {
  if (numbers.size() != 16) fail("a matrix needs 16 numbers, not {}", numbers.size());
  dmat4 matrix;
  for (int index = 0; index < 16; ++index) matrix[index / 4][index % 4] = numbers.at(index).get<double>();
  return matrix;
}

}  // namespace scancast::importing
