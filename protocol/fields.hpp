// Readers and writers of the JSON values that messages are made of. A reader throws `Error` with the code
// `bad_message`, and names the field.
#pragma once

#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

#include "core/geometry/vectors.hpp"

namespace scancast {

/// No coordinate is larger, so that products of them stay finite as floats.
constexpr double kLargestCoordinate = 1e15;

[[noreturn]] void refuseField(std::string_view name, std::string_view expected);

/// The value of a key, or null if it is absent.
const nlohmann::json& fieldOf(const nlohmann::json& object, std::string_view name);

double readNumber(const nlohmann::json& value, std::string_view name, double least = -kLargestCoordinate,
                  double most = kLargestCoordinate);
int64_t readInteger(const nlohmann::json& value, std::string_view name, int64_t least, int64_t most);
dvec3 readPoint(const nlohmann::json& value, std::string_view name);
/// Reads a vector that is not zero.
dvec3 readDirection(const nlohmann::json& value, std::string_view name);
/// Reads "RRGGBB", with or without a "#".
uint32_t readColor(const nlohmann::json& value, std::string_view name);
std::string readText(const nlohmann::json& value, std::string_view name, size_t mostBytes);

nlohmann::json pointJson(const dvec3& point);
std::string colorText(uint32_t color);
/// Compact JSON. Bytes that are not UTF-8 become U+FFFD.
std::string jsonText(const nlohmann::json& value);

}  // namespace scancast
