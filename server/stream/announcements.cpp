#include "server/stream/announcements.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"
#include "protocol/view_fields.hpp"
#include "server/stream/jobs/depth_writer.hpp"

namespace scancast {

using nlohmann::json;

Bytes frameMessage(const Shot& shot, const FrameNotice& notice) {
  const View& view = shot.view;
  const Rect area = letterbox(view.width, view.height, notice.format);
  const char* kind = notice.predicted ? "predicted" : "still";
  if (notice.work == Work::Update) kind = "update";
  if (notice.work == Work::Surround) kind = "surround";
  json message = poseJson(view.pose);
  message.update({{"type", "frame"},
                  {"kind", kind},
                  {"width", view.width},
                  {"height", view.height},
                  {"area", {area.left, area.top, area.width(), area.height()}},
                  {"depth_step", notice.withDepth ? json(depthStep(view.width, view.height)) : json()},
                  {"settings", notice.settingsId},
                  {"revision", shot.snapshot->revision},
                  {"fleeting", !shot.avatars.empty() || !shot.selected.empty()}});
  return Bytes(jsonText(message));
}

Bytes cameraMessage(const View& view) {
  json message = poseJson(view.pose);
  message["type"] = "camera";
  message["aspect"] = static_cast<double>(view.width) / view.height;
  return Bytes(jsonText(message));
}

Bytes tagsMessage(uint32_t seq, std::span<const Tag> tags, bool withPositions) {
  // In a crowd each frame has dozens, which would take longer to make into a tree than all else that goes with it.
  std::string text = fmt::format(R"({{"seq":{},"type":"tags","tags":[)", seq);
  const auto end = std::back_inserter(text);
  for (const Tag& tag : tags) {
    fmt::format_to(end, R"({}{{"{}":{},"x":{},"y":{})", &tag == tags.data() ? "" : ",", tag.isNote ? "object" : "user",
                   jsonText(tag.id), tag.x, tag.y);
    if (withPositions) fmt::format_to(end, R"(,"position":[{},{},{}])", tag.position.x, tag.position.y, tag.position.z);
    text += '}';
  }
  return Bytes(text + "]}");
}

Bytes limitMessage(Limit limit) {
  const json cause = limit == Limit::None ? json() : json(limit == Limit::Link ? "link" : "server");
  return Bytes(jsonText({{"type", "limit"}, {"by", cause}}));
}

}  // namespace scancast
