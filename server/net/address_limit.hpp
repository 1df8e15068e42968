// Bounds the connections of one client, so that no one can use up the server's file descriptors.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace scancast {

/// Counts connections by IPv4 address, or by IPv6 /64, since one customer usually has a whole one. Loopback is exempt.
/// For one thread.
class AddressLimit {
 public:
  explicit AddressLimit(int most) : most_(most) {}

  /// Counts a connection for as long as the result lives. Null if the address has all that it may.
  [[nodiscard]] std::shared_ptr<void> admit(const std::string& address);

 private:
  using Counts = std::map<std::string, int>;

  int most_;
  std::shared_ptr<Counts> counts_ = std::make_shared<Counts>();
};

/// The last address in an X-Forwarded-For header, which is the one that the nearest proxy saw. A client may have
/// written the others.
std::optional<std::string> forwardedAddress(std::string_view header);

}  // namespace scancast
