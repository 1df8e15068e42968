// A user of the protocol, for tests.
#pragma once

#include <functional>
#include <nlohmann/json.hpp>

#include "protocol/strip.hpp"
#include "tests/server/support/canvas.hpp"
#include "tests/server/support/wire.hpp"

namespace scancast {

using nlohmann::json;

inline json with(json base, const json& more) {
  base.update(more);
  return base;
}

/// A user. It reads only while a test waits for something, and keeps what it has read.
class Client {
 public:
  /// Says hello, unless that is null.
  explicit Client(int port, const json& hello = json::object()) : socket(port) {
    if (hello.is_null()) return;
    send(with({{"type", "hello"}, {"protocol", 1}}, hello));
    welcome = take("welcome");
    id = welcome["user"];
  }

  void send(const json& message) const { socket.send(message.dump()); }

  uint32_t look(const json& fields) {
    send(with({{"type", "view"}, {"seq", ++seq}}, fields));
    return seq;
  }

  void until(const std::function<bool()>& done) {
    const time_t deadline = time(nullptr) + 90;
    while (!done()) {
      if (time(nullptr) > deadline) throw std::runtime_error("it never came");
      if (closeCode) throw std::runtime_error("closed, after " + json(texts).dump());
      readOne();
    }
  }

  /// Waits for a message of a type, and removes it from `texts`.
  json take(const std::string& type) {
    const auto find = [&] {
      return std::find_if(texts.begin(), texts.end(), [&](json& t) { return t["type"] == type; });
    };
    until([&] { return find() != texts.end(); });
    json message = *find();
    texts.erase(find());
    return message;
  }

  /// Waits for the end of the next frame that is final and of the newest view. Returns all strips until then.
  std::vector<StripHeader> nextFinal() {
    const size_t first = strips.size();
    until(
        [&] { return strips.size() > first && strips.back().last && strips.back().final && strips.back().seq == seq; });
    return {strips.begin() + static_cast<ptrdiff_t>(first), strips.end()};
  }

  std::vector<StripHeader> frame(const json& fields) {
    look(fields);
    return nextFinal();
  }

  json edit(const json& fields) {
    const std::string editId = id + "/" + std::to_string(++edits_);
    send(with({{"type", "edit"}, {"id", editId}}, fields));
    json edited;
    while ((edited = take("edited"))["id"] != editId) continue;
    return edited;
  }

  /// Reads until nothing has come for a while.
  void settle(int milliseconds = 250) {
    while (!closeCode && socket.readable(milliseconds)) readOne();
  }

  int awaitClose() {
    until([&] { return closeCode.has_value(); });
    return closeCode.value_or(0);
  }

  wire::WebSocket socket;
  json welcome;
  std::string id;
  uint32_t seq = 0;
  bool acknowledges = true;
  std::vector<json> texts;
  std::vector<StripHeader> strips;
  std::vector<std::string> jpegs;
  std::vector<std::pair<StripHeader, std::string>> depths;
  Canvas canvas;
  std::optional<int> closeCode;

 private:
  void readOne() {
    const auto [opcode, bytes] = socket.receive();
    if (opcode == wire::kText) texts.push_back(json::parse(bytes));
    if (opcode == wire::kPing) socket.send(bytes, wire::kPong);
    if (opcode == wire::kBinary) draw(bytes);
    if (opcode != wire::kClose) return;
    closeCode = bytes.empty() ? 0 : static_cast<uint8_t>(bytes[0]) << 8 | static_cast<uint8_t>(bytes[1]);
    socket.send(bytes, wire::kClose);
  }

  void draw(const std::string& bytes) {
    const StripHeader strip = readStripHeader({reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()});
    if (acknowledges) send({{"type", "ack"}, {"strips", strips.size() + depths.size() + 1}});
    if (strip.depth) {
      depths.emplace_back(strip, bytes.substr(bytes[0]));
      return;
    }
    strips.push_back(strip);
    Canvas part = Canvas::decode(jpegs.emplace_back(bytes.substr(bytes[0])));
    if (part.width != strip.rect.width() || part.height != strip.rect.height()) throw std::runtime_error("wrong size");
    if (canvas.width != strip.frameWidth || canvas.height != strip.frameHeight) {
      canvas = {strip.frameWidth, strip.frameHeight,
                std::vector<uint8_t>(size_t{3} * strip.frameWidth * strip.frameHeight)};
    }
    canvas.paste(std::move(part), strip.rect.left, strip.rect.top);
  }

  int edits_ = 0;
};

}  // namespace scancast
