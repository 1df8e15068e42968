#include "server/load/walker.hpp"

#include <fmt/core.h>

#include <glm/gtc/quaternion.hpp>
#include <nlohmann/json.hpp>

#include "protocol/client_messages.hpp"
#include "protocol/fields.hpp"

namespace scancast {

using nlohmann::json;

/// What the viewer asks for at the pace of these users.
constexpr dvec2 kMargin{0.12, 0.06};

Walker::Walker(Loop& loop, const LoadOptions& options, int number, std::function<void()> settled)
    : options_(options), number_(number), settled_(std::move(settled)), alarm_(loop, [this] { step(); }) {}

void Walker::start() {
  if (!joined_) return;
  began_ = lastArrival_ = Clock::now();
  // Users do not step in time with each other.
  const Seconds offset(options_.rate > 0 ? number_ / options_.rate / options_.users : 0);
  nextStep_ = began_ + std::chrono::duration_cast<Clock::duration>(offset);
  alarm_.ringBy(nextStep_);
}

void Walker::onOpen(std::shared_ptr<Socket> socket) {
  socket_ = socket;
  send(jsonText({{"type", "hello"},
                 {"protocol", kProtocolVersion},
                 {"name", fmt::format("Load {}", number_ + 1)},
                 {"scene", options_.scene},
                 {"token", options_.token}}));
}

void Walker::onText(std::string_view text) {
  // Only errors and limits matter from then on, and parsing the rest would be the load on this side.
  const auto mentions = [&](std::string_view word) { return text.find(word) != std::string_view::npos; };
  if (joined_ && (text.size() > 1024 || !(mentions(R"("error")") || mentions(R"("limit")")))) return;
  const json message = json::parse(text, nullptr, false);
  try {
    const json& type = fieldOf(message, "type");
    if (type == "error") throw Error("refused", readText(fieldOf(message, "message"), "message", kLongestMessage));
    if (type == "limit") serverBusy_ = fieldOf(message, "by") == "server";
    if (type == "welcome" && !joined_) onWelcome(message);
  } catch (const Error& error) {
    failure_ = error.what();
    if (const auto socket = socket_.lock()) socket->close(CloseCode::Normal);
  }
}

void Walker::onWelcome(const json& welcome) {
  home_ = ViewChange::fromText(options_.view).appliedTo(ViewChange::fromJson(fieldOf(welcome, "view")).appliedTo({}));
  const json& scene = fieldOf(welcome, "scene");
  inside_ = fieldOf(scene, "inside") == true;
  if (const json& focus = fieldOf(scene, "focus"); focus.is_array() && focus.size() == 2) {
    stride_ = glm::distance(readPoint(focus[0], "focus"), readPoint(focus[1], "focus")) / 20;
  }
  stride_ = std::min(stride_, glm::distance(home_.pose.eye, home_.pose.target) / 2);
  joined_ = true;
  std::exchange(settled_, nullptr)();
}

void Walker::onBinary(std::span<const uint8_t> bytes) {
  const StripHeader header = readStripHeader(bytes);
  bytes_ += bytes.size();
  send(fmt::format(R"({{"type":"ack","strips":{}}})", ++strips_));
  for (; header.last && !unanswered_.empty() && unanswered_.front().first <= header.seq; unanswered_.pop_front()) {
    const auto [seq, sent] = unanswered_.front();
    if (seq != header.seq) continue;
    const double lag = secondsBetween(sent, Clock::now());
    frameInterval_ += 0.4 * (secondsBetween(std::exchange(lastArrival_, Clock::now()), Clock::now()) - frameInterval_);
    horizon_ = lag + frameInterval_ / 2;
    // The size that counts is that of the part which fills the window.
    const dvec2 size = dvec2(header.frameWidth, header.frameHeight) /
                       (options_.reproject && options_.rate > 0 ? 1.0 + kMargin : dvec2(1));
    arrivals_.push_back({lag, static_cast<int>(std::lround(size.x)), static_cast<int>(std::lround(size.y))});
  }
  if (header.last && sparesServer()) alarm_.ringBy(nextStep_ = Clock::now());
}

void Walker::onClosed(const std::string& reason) {
  socket_.reset();
  if (failure_.empty()) failure_ = reason;
  if (settled_) std::exchange(settled_, nullptr)();
}

void Walker::send(std::string text) {
  if (const auto socket = socket_.lock()) socket->sendText(Bytes(std::move(text)));
}

void Walker::step() {
  if (socket_.expired()) return;
  const Clock::time_point now = Clock::now();
  View view = home_;
  view.pose = poseAt(secondsBetween(began_, now));
  json message = seq_ == 0 ? viewJson(view) : poseJson(view.pose);
  if (options_.reproject && seq_ == 0) message["reproject"] = true;
  if (options_.reproject && options_.rate > 0) {
    message["predicted"] = poseJson(poseAt(secondsBetween(began_, now) + horizon_));
    message["predicted"]["margin"] = {kMargin.x, kMargin.y};
  }
  message["type"] = "view";
  message["seq"] = ++seq_;
  send(jsonText(message));
  unanswered_.emplace_back(seq_, now);
  if (options_.rate <= 0) return;
  // To a busy server, the viewer sends a view when a frame has come, and another shortly before the next is drawn.
  const double pause = std::max(1 / options_.rate, sparesServer() ? std::min(0.7 * frameInterval_, 0.25) : 0);
  nextStep_ = std::max(now, nextStep_ + std::chrono::duration_cast<Clock::duration>(Seconds(pause)));
  alarm_.ringBy(nextStep_);
}

// Indoors, users walk a small circle in front of the start and look about. Outside, they orbit the model.
Pose Walker::poseAt(double seconds) const {
  constexpr double kGoldenAngle = 2.39996, kRadiansPerSecond = 0.4;
  const double phase = number_ * kGoldenAngle + seconds * kRadiansPerSecond;
  Pose pose = home_.pose;
  const dvec3 up = glm::normalize(pose.up), sight = pose.target - pose.eye;
  if (!inside_) {
    pose.eye = pose.target - glm::angleAxis(phase, up) * sight;
    return pose;
  }
  const dvec3 right = glm::normalize(glm::cross(sight, up)), ahead = glm::cross(up, right);
  pose.eye += stride_ * (ahead * (1 - std::cos(phase)) + right * std::sin(phase) / 2.0);
  pose.target = pose.eye + glm::angleAxis(0.7 * std::sin(1.7 * phase), up) * sight;
  return pose;
}

}  // namespace scancast
