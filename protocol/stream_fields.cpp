#include "protocol/stream_fields.hpp"

#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"

namespace scancast {
namespace {

std::optional<bool> readSwitch(const nlohmann::json& message, std::string_view name) {
  const nlohmann::json& value = fieldOf(message, name);
  if (value.is_null()) return std::nullopt;
  if (!value.is_boolean()) refuseField(name, "true or false");
  return value.get<bool>();
}

}  // namespace

StreamChange StreamChange::fromJson(const nlohmann::json& message) {
  StreamChange change{readSwitch(message, "exact"), readSwitch(message, "reproject")};
  const nlohmann::json& predicted = fieldOf(message, "predicted");
  if (predicted.is_null()) return change;
  if (!predicted.is_object()) refuseField("predicted", "a pose");
  change.predicted = ViewChange::fromJson(predicted);
  const nlohmann::json& margin = fieldOf(predicted, "margin");
  if (margin.is_null()) return change;
  if (!margin.is_array() || margin.size() != 2) refuseField("margin", "two numbers");
  change.margin = {readNumber(margin[0], "margin", 0, kWidestMargin),
                   readNumber(margin[1], "margin", 0, kWidestMargin)};
  return change;
}

std::optional<Prediction> StreamChange::predictionFor(const View& view) const {
  if (!predicted) return std::nullopt;
  return Prediction{predicted->appliedTo(view).pose, margin};
}

}  // namespace scancast
