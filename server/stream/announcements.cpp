#include "server/stream/announcements.hpp"

#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"
#include "protocol/view_fields.hpp"

namespace scancast {

using nlohmann::json;

Bytes cameraMessage(const View& view) {
  json message = poseJson(view.pose);
  message["type"] = "camera";
  message["aspect"] = static_cast<double>(view.width) / view.height;
  return Bytes(jsonText(message));
}

Bytes tagsMessage(uint32_t seq, std::span<const Tag> tags) {
  json list = json::array();
  for (const Tag& tag : tags) list.push_back({{tag.isNote ? "object" : "user", tag.id}, {"x", tag.x}, {"y", tag.y}});
  return Bytes(jsonText({{"type", "tags"}, {"seq", seq}, {"tags", std::move(list)}}));
}

Bytes limitMessage(Limit limit) {
  const json cause = limit == Limit::None ? json() : json(limit == Limit::Link ? "link" : "server");
  return Bytes(jsonText({{"type", "limit"}, {"by", cause}}));
}

}  // namespace scancast
