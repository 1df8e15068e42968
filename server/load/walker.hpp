// One user of `scancast load`.
#pragma once

#include <deque>
#include <nlohmann/json_fwd.hpp>
#include <vector>

#include "server/load/load.hpp"
#include "server/net/socket.hpp"

namespace scancast {

/// A simulated user, who strolls about the start view and acknowledges strips without decoding them.
class Walker final : public SocketListener {
 public:
  struct Arrival {
    double lag;  ///< In seconds.
    int width, height;
  };

  /// `settled` is called once: when the user has joined, or has failed to.
  Walker(Loop& loop, const LoadOptions& options, int number, std::function<void()> settled);

  /// Walks from now on.
  void start();

  bool joined() const { return joined_; }
  /// Why the server refused or dropped the user. Empty if it did not.
  const std::string& failure() const { return failure_; }
  /// The first frame of each view that got one.
  const std::vector<Arrival>& arrivals() const { return arrivals_; }
  uint64_t bytes() const { return bytes_; }

 private:
  void onOpen(std::shared_ptr<Socket> socket) override;
  void onText(std::string_view text) override;
  void onBinary(std::span<const uint8_t> bytes) override;
  void onClosed(const std::string& reason) override;
  void onWelcome(const nlohmann::json& welcome);
  void send(std::string text);
  void step();
  bool sparesServer() const { return serverBusy_ && options_.reproject && options_.rate > 0; }
  Pose poseAt(double seconds) const;

  const LoadOptions& options_;
  int number_;
  std::function<void()> settled_;
  std::weak_ptr<Socket> socket_;  ///< The loop keeps it, and may stop while it is open.
  Alarm alarm_;
  bool joined_ = false, inside_ = false, serverBusy_ = false;
  std::string failure_;
  View home_;
  double stride_ = 0;
  Clock::time_point began_, nextStep_, lastArrival_;
  double horizon_ = 0;        ///< The seconds from sending a view to the middle of its frame's time on show.
  double frameInterval_ = 0;  ///< In seconds, smoothed.
  uint32_t seq_ = 0;
  std::deque<std::pair<uint32_t, Clock::time_point>> unanswered_;
  uint64_t strips_ = 0, bytes_ = 0;
  std::vector<Arrival> arrivals_;
};

}  // namespace scancast
