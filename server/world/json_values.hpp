// Lets the JSON library read and write the vectors of the geometry.
#pragma once

#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"

/// A vector is a list of three numbers.
template <>
struct nlohmann::adl_serializer<glm::dvec3> {
  static void to_json(json& list, const glm::dvec3& vector) { list = scancast::pointJson(vector); }
  static void from_json(const json& list, glm::dvec3& vector) {
    for (int axis = 0; axis < 3; ++axis) list.at(axis).get_to(vector[axis]);
  }
};
