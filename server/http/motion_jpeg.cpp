#include "server/http/motion_jpeg.hpp"

#include <fmt/core.h>

namespace scancast {
namespace {

constexpr int kPlayerQuality = 80;
/// Players wait for several frames before they show any, and give up on a silent stream.
constexpr std::chrono::seconds kRepeatInterval{1};
constexpr std::string_view kBoundary = "--frame\r\n";

class Player final : public Spectator, private Display {
 public:
  Player(Lobby& lobby, const Call& call, std::shared_ptr<Room> room)
      : exchange_(call.exchange),
        room_(std::move(room)),
        admission_(lobby.admit()),
        stream_(*this, lobby.services().metrics, true),
        repeater_(*lobby.services().loop, [this] { repeat(); }),
        revocation_(lobby.access().onRevoked(call.grant, [this] {
          leave();
          exchange_->abort();
        })) {}

  ClientStream& stream() override { return stream_; }

  void onDrained() {
    if (channel()) channel()->onWritable(stream_);
  }

  void leave() {
    if (room_) std::exchange(room_, nullptr)->leave(*this);
    admission_.reset();
  }

 private:
  void onLeaderLeft(const View& /*view*/) override { dismiss(); }

  void dismiss() override {
    leave();
    exchange_->end();
  }

  void showStrip(const StripHeader& /*header*/, const Bytes& jpeg) override {
    newest_ = jpeg;
    send();
  }
  size_t backlog() const override { return exchange_->backlog(); }
  void showError(uint32_t /*seq*/, const Error& /*error*/) override {}  // The last picture stays.

  // The boundary follows its picture at once, since browsers show a picture only then.
  void send() {
    exchange_->write(Bytes(fmt::format("Content-Type: image/jpeg\r\nContent-Length: {}\r\n\r\n", newest_.size())));
    exchange_->write(newest_);
    exchange_->write(Bytes(fmt::format("\r\n{}", kBoundary)));
    repeatAt_ = Clock::now() + kRepeatInterval;
    repeater_.ringBy(repeatAt_);
  }

  void repeat() {
    if (!room_) return;
    if (backlog() > 0) repeatAt_ = Clock::now() + kRepeatInterval;
    if (Clock::now() >= repeatAt_) return send();
    repeater_.ringBy(repeatAt_);
  }

  std::shared_ptr<Exchange> exchange_;
  std::shared_ptr<Room> room_;
  std::shared_ptr<void> admission_;
  ClientStream stream_;
  Bytes newest_;
  Alarm repeater_;
  Clock::time_point repeatAt_;
  Subscription revocation_;
};

}  // namespace

void streamMotionJpeg(const Call& call, Lobby& lobby, const std::string& scene) {
  const std::optional<std::string> leader = findField(call.request().query, "follow");
  if (!leader) throw Error("bad_request", "follow must name a user");
  const View view = ViewChange::fromText(call.request().query).appliedTo({});
  checkStreamable(view);
  const std::shared_ptr<Room> room = lobby.room(scene);
  const auto player = std::make_shared<Player>(lobby, call, room);
  player->stream().setRequest({0, view.width, view.height, view.quality.value_or(kPlayerQuality)});
  room->watch(*player, *leader);
  call.exchange->begin(call.head("multipart/x-mixed-replace; boundary=frame"));
  call.exchange->write(Bytes(std::string(kBoundary)));
  call.exchange->watch([player] { player->onDrained(); }, [player] { player->leave(); });
  if (call.request().method == "HEAD") call.exchange->end();
}

}  // namespace scancast
