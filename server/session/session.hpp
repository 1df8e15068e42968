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

  /// `token` came with the HTTP request, and stands in for one in `hello`.
  Session(Lobby& lobby, std::string address, std::string token);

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
  void handle(const Edit& edit, const std::string& id);
  void handle(const Error& error, const std::string& id);

  void refuse(const Error& error);
  void stopFollowing(const View& leaderView);
  /// Has a question answered off the loop.
  void ask(std::function<Bytes(const Snapshot&)> answer);
  void onEditOutcome(const std::string& id, const EditOutcome& outcome);
  void leaveRoom();

  Lobby& lobby_;
  Services& services_;
  std::string address_, token_, key_, selected_;
  std::shared_ptr<Socket> socket_;
  Alarm helloAlarm_;
  std::shared_ptr<Room> room_;  ///< Null before `hello` and after leaving.
  std::shared_ptr<void> admission_;
  bool canEdit_ = false;
  PresentUser user_;
  View view_;
  ClientStream stream_;
  int waitingQueries_ = 0, waitingEdits_ = 0;
  RateLimit points_{10, 20};
};

}  // namespace scancast
