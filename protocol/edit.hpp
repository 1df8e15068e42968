// The `edit` message and its answer `edited`, as docs/protocol.md describes them.
#pragma once

#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>

#include "core/scene/shapes.hpp"

namespace scancast {

/// Edit logs hold these numbers, so new ones go last.
enum class EditOp : uint8_t { Add, Move, Paint, Hide, Show, Remove, Note, Undo, Redo, Reply, Resolve, Reword, Publish };

constexpr bool takesBack(EditOp op) {
  return op == EditOp::Undo || op == EditOp::Redo;
}
constexpr bool isConversation(EditOp op) {
  return op == EditOp::Reply || op == EditOp::Resolve || op == EditOp::Reword;
}

constexpr size_t kLongestEditId = 128;  ///< In bytes, for the ids of edits and of objects.
constexpr size_t kLongestNote = 2000;   ///< In bytes, as for a reply.
constexpr size_t kLongestViewName = 200;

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
  std::string text;               ///< Of a note or a reply, or the name of a published view.
  std::optional<dvec3> normal;    ///< Of the surface that a note is pinned to.
  std::string about;              ///< The id of the object that a note is pinned to.
  std::string view;               ///< A JSON object of view fields that have not been checked, or empty.
  std::string reply;              ///< The id of the reply to reword, or empty for the note itself.
  bool resolved = true;
};

/// Reads an `edit` message. Throws `Error` with the code `bad_edit`, naming the field.
Edit parseEdit(const nlohmann::json& message);

/// The `edited` message that tells of an edit.
nlohmann::json editedJson(const Edit& edit, uint64_t revision, const std::string& user);

}  // namespace scancast
