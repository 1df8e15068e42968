// The converters' side of the records, for those that are written in C++. node/records.js is its twin.
#pragma once

#include <functional>
#include <nlohmann/json.hpp>
#include <string_view>

#include "core/scene/model_data.hpp"

namespace scancast::importing {

/// Sends a record, and returns how many of its type went before it. Later records refer to it by that number.
uint32_t sendRecord(const std::string& type, nlohmann::json fields, std::string_view bytes = {});

/// Unlike in the importer, colours are sRGB and v runs upwards. `lines` has two indices for each.
uint32_t sendMesh(const MeshData& mesh, const std::vector<uint32_t>& lines = {},
                  const std::vector<uint32_t>& points = {});

nlohmann::json partRecord(uint32_t mesh, uint32_t material, const dmat4& transform);

/// The whole input file.
std::string readInput();

/// The body of a converter's `main`: it ends the records with success, or with the cause of an exception.
int convert(const std::function<void()>& work);

}  // namespace scancast::importing
