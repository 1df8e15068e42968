#include "protocol/fields.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/error.hpp"

namespace scancast {

using nlohmann::json;

void refuseField(std::string_view name, std::string_view expected) {
  throw Error("bad_message", fmt::format("{} must be {}", name, expected));
}

const json& fieldOf(const json& object, std::string_view name) {
  static const json absent;
  const auto found = object.find(name);
  return found == object.end() ? absent : *found;
}

double readNumber(const json& value, std::string_view name, double least, double most) {
  const double number = value.is_number() ? value.get<double>() : NAN;
  if (!(number >= least && number <= most)) refuseField(name, fmt::format("a number from {:g} to {:g}", least, most));
  return number;
}

int64_t readInteger(const json& value, std::string_view name, int64_t least, int64_t most) {
  const double number = value.is_number() ? value.get<double>() : NAN;
  if (number != std::floor(number) || number < static_cast<double>(least) || number > static_cast<double>(most)) {
    refuseField(name, fmt::format("a whole number from {} to {}", least, most));
  }
  return static_cast<int64_t>(number);
}

dvec3 readPoint(const json& value, std::string_view name) {
  if (!value.is_array() || value.size() != 3) refuseField(name, "three numbers");
  dvec3 point;
  for (int axis = 0; axis < 3; ++axis) {
    if (!value[axis].is_number()) refuseField(name, "three numbers");
    point[axis] = readNumber(value[axis], name);
  }
  return point;
}

dvec3 readDirection(const json& value, std::string_view name) {
  const dvec3 direction = readPoint(value, name);
  if (glm::length(direction) < 1e-30) refuseField(name, "a direction, not zero");
  return direction;
}

uint32_t readColor(const json& value, std::string_view name) {
  std::string_view text;
  if (value.is_string()) text = value.get_ref<const std::string&>();
  if (text.starts_with('#')) text.remove_prefix(1);
  uint32_t color = 0;
  if (text.size() != 6 || std::from_chars(text.begin(), text.end(), color, 16).ptr != text.end()) {
    refuseField(name, "a colour as RRGGBB");
  }
  return color;
}

std::string readText(const json& value, std::string_view name, size_t mostBytes) {
  if (!value.is_string() || value.get_ref<const std::string&>().size() > mostBytes) {
    refuseField(name, fmt::format("a string of at most {} bytes", mostBytes));
  }
  return value.get<std::string>();
}

json pointJson(const dvec3& point) {
  return {point.x, point.y, point.z};
}

std::string colorText(uint32_t color) {
  return fmt::format("{:06x}", color);
}

std::string jsonText(const json& value) {
  return value.dump(-1, ' ', false, json::error_handler_t::replace);
}

}  // namespace scancast
