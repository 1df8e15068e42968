#include "protocol/client_messages.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"

namespace scancast {
namespace {

using nlohmann::json;

constexpr int64_t kLargestCount = int64_t{1} << 53;

/// Most messages are acknowledgements, and most of those are spelled in one of two ways, which need no JSON parser.
std::optional<AckMessage> parseUsualAck(std::string_view text) {
  for (const std::string_view start : {R"({"type":"ack","strips":)", R"({"type": "ack", "strips": )"}) {
    if (!text.starts_with(start) || !text.ends_with('}') || text[start.size()] == '0') continue;
    uint32_t strips = 0;
    const auto [end, error] = std::from_chars(text.begin() + start.size(), text.end(), strips);
    if (error == std::errc() && end + 1 == text.end()) return AckMessage{strips};
  }
  return std::nullopt;
}

json parseObject(std::string_view text) {
  if (text.size() > kLongestMessage) {
    throw Error("bad_message", fmt::format("a message may have at most {} bytes", kLongestMessage));
  }
  const auto limitNesting = [](int depth, json::parse_event_t, const json&) {
    if (depth <= kDeepestNesting) return true;
    throw Error("bad_message", fmt::format("a message may be nested at most {} deep", kDeepestNesting));
  };
  json message = json::parse(text, limitNesting, false);
  if (message.is_discarded()) throw Error("bad_message", "the message is not valid JSON");
  if (!message.is_object()) throw Error("bad_message", "a message must be a JSON object");
  return message;
}

/// A string that may also be null or absent.
std::string readWord(const json& message, std::string_view name, size_t mostBytes = kLongestWord) {
  const json& value = fieldOf(message, name);
  return value.is_null() ? "" : readText(value, name, mostBytes);
}

std::string readRequestId(const json& message) {
  const json& id = fieldOf(message, "id");
  if (id.is_null()) return "";
  if (!id.is_number()) readText(id, "id", kLongestWord);
  return jsonText(id);
}

ProfileMessage readProfile(const json& message) {
  ProfileMessage profile;
  std::string name = readWord(message, "name", kLongestUserName);
  std::erase_if(name, [](unsigned char letter) { return letter < ' ' || letter == 0x7f; });
  if (name.find_first_not_of(' ') != std::string::npos) profile.name = name;
  if (const json& color = fieldOf(message, "color"); !color.is_null()) profile.color = readColor(color, "color");
  return profile;
}

HelloMessage readHello(const json& message) {
  if (fieldOf(message, "protocol") != kProtocolVersion) {
    throw Error("bad_protocol", fmt::format("this server speaks protocol {}", kProtocolVersion));
  }
  const json& tab = fieldOf(message, "tab");
  return {readWord(message, "scene"), readWord(message, "token"), readWord(message, "key"), readProfile(message),
          tab.is_null() ? 0 : static_cast<uint32_t>(readInteger(tab, "tab", 1, UINT32_MAX))};
}

IdList readSelected(const json& value) {
  std::vector<std::string> ids;
  if (value.is_array()) {
    if (value.size() > kMostViewIds) refuseField("selected", fmt::format("at most {} ids", kMostViewIds));
    for (const json& id : value) ids.push_back(readText(id, "each id of selected", kMostViewIdBytes));
  } else if (!value.is_null()) {
    if (std::string id = readText(value, "selected", kLongestWord); !id.empty()) ids.push_back(std::move(id));
  }
  return IdList(std::move(ids));
}

PickMessage readPick(const json& message) {
  const json& snap = fieldOf(message, "snap");
  return {readNumber(fieldOf(message, "x"), "x"), readNumber(fieldOf(message, "y"), "y"),
          snap.is_null() ? 0 : std::min(readNumber(snap, "snap", 0), kLargestSnapRadius)};
}

PresentMessage readPresent(const json& state) {
  PresentMessage present{jsonText(state)};
  if (!state.is_object() || present.state.size() > kLongestPresented) {
    refuseField("state", fmt::format("an object of at most {} KiB", kLongestPresented >> 10));
  }
  return present;
}

StandMessage readStand(const json& message) {
  StandMessage stand;
  if (const json& storey = fieldOf(message, "storey"); !storey.is_null())
    stand.storey = readInteger(storey, "storey", 0, INT32_MAX);
  if (const json& near = fieldOf(message, "near"); !near.is_null()) stand.near = readPoint(near, "near");
  if (const json& height = fieldOf(message, "eye_height"); !height.is_null())
    stand.eyeHeight = readNumber(height, "eye_height", 1e-12);
  return stand;
}

ViewMessage readView(const json& message, uint32_t seq) {
  ViewMessage view{seq, ViewChange::fromJson(message)};
  if (message.contains("selected")) view.selected = readSelected(message["selected"]);
  view.stream = StreamChange::fromJson(message);
  return view;
}

ProbeMessage readProbe(const json& message) {
  const json& rays = fieldOf(message, "rays");
  if (!rays.is_array() || rays.size() > kMostProbeRays) {
    refuseField("rays", fmt::format("a list of at most {} rays", kMostProbeRays));
  }
  ProbeMessage probe{.walking = fieldOf(message, "walking") == true};
  for (const json& ray : rays) {
    probe.rays.push_back({readPoint(fieldOf(ray, "origin"), "origin"),
                          glm::normalize(readDirection(fieldOf(ray, "direction"), "direction")),
                          readNumber(fieldOf(ray, "length"), "length", 0)});
  }
  return probe;
}

void readBody(const json& message, ClientMessage& result) {
  const auto field = [&](std::string_view name) -> const json& { return fieldOf(message, name); };
  const std::string type = readText(field("type"), "type", 32);
  if (type == "view") {
    result.seq = readInteger(field("seq"), "seq", 0, UINT32_MAX);
    result.body = readView(message, *result.seq);
  } else if (type == "ack") {
    result.body = AckMessage{static_cast<uint64_t>(readInteger(field("strips"), "strips", 0, kLargestCount))};
  } else if (type == "hello") {
    result.body = readHello(message);
  } else if (type == "follow") {
    result.body = FollowMessage{readWord(message, "user")};
  } else if (type == "pick") {
    result.body = readPick(message);
  } else if (type == "probe") {
    result.body = readProbe(message);
  } else if (type == "point") {
    result.body = PointMessage{readPoint(field("position"), "position")};
  } else if (type == "locate") {
    result.body = LocateMessage{readText(field("user"), "user", kLongestWord)};
  } else if (type == "profile") {
    result.body = readProfile(message);
  } else if (type == "whereabouts") {
    result.body = WhereaboutsMessage();
  } else if (type == "invite") {
    result.body = InviteMessage();
  } else if (type == "present") {
    result.body = readPresent(field("state"));
  } else if (type == "stand") {
    result.body = readStand(message);
  } else if (type == "edit") {
    result.body = parseEdit(message);
  } else {
    throw Error("bad_message", "there is no message of the type " + jsonText(type));
  }
}

}  // namespace

ClientMessage parseClientMessage(std::string_view text) {
  if (const auto ack = parseUsualAck(text)) return {*ack};
  ClientMessage result;
  try {
    const json message = parseObject(text);
    result.id = readRequestId(message);
    readBody(message, result);
  } catch (const Error& error) {
    result.body = error;
  }
  return result;
}

}  // namespace scancast
