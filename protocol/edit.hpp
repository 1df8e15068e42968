// The `edit` message and its answer `edited`, as docs/protocol.md describes them.
#pragma once

#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>

#include "core/scene/shapes.hpp"

namespace scancast {

enum class EditOp : uint8_t { Add, Move, Paint, Hide, Show, Remove, Note, Undo };

constexpr size_t kLongestEditId = 128;  ///< In bytes, for the ids of edits and of objects.
constexpr size_t kLongestNote = 2000;   ///< In bytes.

/// What an `edit` message asks for. Only the fields of its op are set.
struct Edit {
  std::string id;
  EditOp op = EditOp::Add;
  std::string object;
  std::optional<Shape> shape;
  std::optional<double> size;
  std::optional<dvec3> position, rotation, scale;
  bool scaleIsNumber = false;     ///< It was given as one number, and is repeated so.
  std::optional<uint32_t> color;  ///< 0xRRGGBB. A `paint` without one restores the object's own colours.
  std::string text;
  std::optional<dvec3> normal;  ///< Of the surface that a note is pinned to.
};

/// Reads an `edit` message. Throws `Error` with the code `bad_edit`, naming the field.
Edit parseEdit(const nlohmann::json& message);

/// The `edited` message that tells of an edit.
nlohmann::json editedJson(const Edit& edit, uint64_t revision, const std::string& user);

}  // namespace scancast
