#include "protocol/edit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "protocol/fields.hpp"

namespace scancast {
namespace {

using nlohmann::json;

constexpr std::array kOpNames{"add",  "move", "paint", "hide",    "show",   "remove", "note",
                              "undo", "redo", "reply", "resolve", "reword", "publish"};
constexpr std::array kShapeNames{"box", "sphere", "cylinder", "cone"};
constexpr double kSmallestFactor = 1e-12;

std::string readFilledText(const json& message, const char* name, size_t mostBytes) {
  std::string text = readText(fieldOf(message, name), name, mostBytes);
  if (text.empty()) refuseField(name, "a string that is not empty");
  return text;
}

template <class Enumeration>
Enumeration readChoice(const json& message, const char* name, std::span<const char* const> words) {
  const auto found = std::ranges::find_if(words, [&](const char* word) { return fieldOf(message, name) == word; });
  if (found == words.end()) refuseField(name, fmt::format("one of {}", fmt::join(words, ", ")));
  return static_cast<Enumeration>(found - words.begin());
}

dvec3 readScale(const json& value) {
  const dvec3 factors = value.is_array() ? readPoint(value, "scale") : dvec3(readNumber(value, "scale"));
  const dvec3 sizes = glm::abs(factors);
  if (std::min({sizes.x, sizes.y, sizes.z}) < kSmallestFactor)
    refuseField("scale", "one number or three, none of them 0");
  return factors;
}

bool hasText(EditOp op) {
  return op == EditOp::Note || op == EditOp::Reply || op == EditOp::Reword;
}

void readReviewFields(const json& message, Edit& edit) {
  const json &view = fieldOf(message, "view"), &resolved = fieldOf(message, "resolved");
  const auto readId = [&](const char* name) {
    return fieldOf(message, name).is_null() ? "" : readText(message[name], name, kLongestEditId);
  };
  if (hasText(edit.op)) edit.text = readFilledText(message, "text", kLongestNote);
  if (edit.op == EditOp::Publish) edit.text = readFilledText(message, "name", kLongestViewName);
  if (edit.op == EditOp::Note) edit.about = readId("about");
  if (edit.op == EditOp::Reword) edit.reply = readId("reply");
  if ((edit.op == EditOp::Note || edit.op == EditOp::Publish) && !view.is_null()) {
    if (!view.is_object()) refuseField("view", "an object of view fields");
    edit.view = jsonText(view);
  }
  if (edit.op == EditOp::Resolve && !resolved.is_null()) {
    if (!resolved.is_boolean()) refuseField("resolved", "true or false");
    edit.resolved = resolved;
  }
}

Edit readEdit(const json& message) {
  Edit edit{.id = readFilledText(message, "id", kLongestEditId), .op = readChoice<EditOp>(message, "op", kOpNames)};
  const auto has = [&](const char* name) { return !fieldOf(message, name).is_null(); };
  const bool adds = edit.op == EditOp::Add, moves = edit.op == EditOp::Move, paints = edit.op == EditOp::Paint,
             notes = edit.op == EditOp::Note;
  if (!takesBack(edit.op)) edit.object = readFilledText(message, "object", kLongestEditId);
  if (adds) edit.shape = readChoice<Shape>(message, "shape", kShapeNames);
  if ((adds || notes) && has("size")) edit.size = readNumber(message["size"], "size", kSmallestFactor);
  readReviewFields(message, edit);
  if (notes && has("normal")) edit.normal = readDirection(message["normal"], "normal");
  if (adds || notes || (moves && has("position"))) edit.position = readPoint(fieldOf(message, "position"), "position");
  if ((adds || moves) && has("rotation")) edit.rotation = readPoint(message["rotation"], "rotation");
  if ((adds || moves) && has("scale")) edit.scale = readScale(message["scale"]);
  edit.scaleIsNumber = fieldOf(message, "scale").is_number();
  if ((adds || notes || paints) && has("color")) edit.color = readColor(message["color"], "color");

  if (moves && !edit.position && !edit.rotation && !edit.scale) refuseField("position, rotation or scale", "given");
  if (paints && !message.contains("color")) refuseField("color", "RRGGBB, or null for the object's own colours");
  return edit;
}

}  // namespace

Edit parseEdit(const json& message) try { return readEdit(message); } catch (const Error& error) {
  throw Error("bad_edit", error.what());
}

json editedJson(const Edit& edit, uint64_t revision, const std::string& user) {
  json fields{{"type", "edited"},
              {"revision", revision},
              {"user", user},
              {"id", edit.id},
              {"op", kOpNames.at(static_cast<size_t>(edit.op))},
              {"object", edit.object}};
  if (edit.position) fields["position"] = pointJson(*edit.position);
  if (edit.rotation) fields["rotation"] = pointJson(*edit.rotation);
  if (edit.scale) fields["scale"] = edit.scaleIsNumber ? json(edit.scale->x) : pointJson(*edit.scale);
  if (edit.normal) fields["normal"] = pointJson(*edit.normal);
  if (edit.shape) fields["shape"] = kShapeNames.at(static_cast<size_t>(*edit.shape));
  if (edit.size) fields["size"] = *edit.size;
  if (edit.op == EditOp::Paint) fields["color"] = nullptr;
  if (edit.color) fields["color"] = colorText(*edit.color);
  if (hasText(edit.op)) fields["text"] = edit.text;
  if (edit.op == EditOp::Publish) fields["name"] = edit.text;
  if (edit.op == EditOp::Resolve) fields["resolved"] = edit.resolved;
  if (!edit.about.empty()) fields["about"] = edit.about;
  if (!edit.reply.empty()) fields["reply"] = edit.reply;
  return fields;
}

}  // namespace scancast
