// The conversation with one user: it checks their messages and passes them on.
#pragma once

#include "protocol/client_messages.hpp"
#include "server/net/socket.hpp"
#include "server/session/lobby.hpp"

namespace scancast {

/// One user's WebSocket. It owns their view and the state of their link, and no pixels, geometry or thread.
class Session final : public SocketListener,
                      public Spectator,
                      private Display,
                      public std::enable_shared_from_this<Session> {
 public:
  static constexpr int kMostWaitingQueries = 64, kMostWaitingEdits = 1024;

  /// The caller's token stands in for one in `hello`.
  Session(Lobby& lobby, Caller caller);

 private:
  void onOpen(std::shared_ptr<Socket> socket) override;
  void onText(std::string_view text) override;
  void onBinary(std::span<const uint8_t> bytes) override;
  void onDrained() override;
  void onRoundTrip(double seconds) override { stream_.outbox().flow().pinged(seconds, Clock::now()); }
  void onClosed(const std::string& reason) override;

  ClientStream& stream() override { return stream_; }
  void tell(const Bytes& message) override { socket_->sendText(message); }
  void onLeaderLeft(const View& view) override;
  void dismiss() override;

  void showStrip(const StripHeader& header, const Bytes& payload) override { socket_->sendStrip(header, payload); }
  size_t backlog() const override { return socket_->backlog(); }
  void showError(uint32_t seq, const Error& error) override;
  void announce(const Bytes& message) override { tell(message); }
  void ping() override { socket_->ping(); }

  // Each throws `Error`, before it has changed anything. `id` is the message's.
  void handle(const HelloMessage& hello, const std::string& id);
  void handle(const ViewMessage& message, const std::string& id);
  void handle(const AckMessage& ack, const std::string& id);
  void handle(const FollowMessage& follow, const std::string& id);
  void handle(const PickMessage& pick, const std::string& id);
  void handle(const ProbeMessage& probe, const std::string& id);
  void handle(const PointMessage& point, const std::string& id);
  void handle(const LocateMessage& locate, const std::string& id);
  void handle(const ProfileMessage& profile, const std::string& id);
  void handle(const WhereaboutsMessage& message, const std::string& id);
  void handle(const InviteMessage& message, const std::string& id);
  void handle(const PresentMessage& present, const std::string& id);
  void handle(const StandMessage& stand, const std::string& id);
  void handle(const Edit& edit, const std::string& id);
  void handle(const Error& error, const std::string& id);

  /// Answers `hello`, once its scene is open.
  void enter(const ProfileMessage& profile, const SceneOutcome& scene);
  void keepEarly(std::string_view text);
  void refuse(const Error& error);
  void stopFollowing(const View& leaderView, bool leaderLeft);
  /// Has a question answered off the loop.
  void ask(const std::string& id, ThreadPool& threads, std::function<Bytes(const Snapshot&)> answer);
  void onEditOutcome(const std::string& id, const EditOutcome& outcome);
  void leaveRoom();

  Lobby& lobby_;
  Services& services_;
  Caller caller_;
  std::string key_;
  std::shared_ptr<Socket> socket_;
  Alarm helloAlarm_;
  std::shared_ptr<Room> room_;  ///< Null before `hello` and after leaving.
  std::shared_ptr<void> admission_;
  Grant grant_;
  Subscription revocation_;
  std::optional<std::vector<std::string>> early_;  ///< While its scene is being opened, what has come since `hello`.
  PresentUser user_;
  View view_;
  ClientStream stream_;
  int waitingQueries_ = 0, waitingEdits_ = 0;
  RateLimit points_{10, 20}, invitations_{0.2, 2};
};

}  // namespace scancast
