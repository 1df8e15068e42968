// Decides what a request may do, from its token, its origin and the host name that it asks for.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "server/access/grant.hpp"
#include "server/net/exchange.hpp"
#include "server/serve.hpp"
#include "server/world/links.hpp"

namespace scancast {

/// Fills in the tokens that must not stay empty, from the data folder if there is one. Beyond loopback or behind a
/// proxy that is both. An edit token is also needed if the server has a public name, and wherever viewing is set apart
/// from editing. Throws `Error` if the options contradict each other.
ServeOptions withTokens(ServeOptions options, bool loopback);

/// Who sent a request.
struct Caller {
  std::string address;
  std::string token;   ///< From `Scancast-Token`, or else a Bearer token or a Basic password. It may be empty.
  bool local = false;  ///< Nothing shows that a proxy has passed it on.
};
Caller callerOf(const Request& request);

/// Who may do what, and from which pages. It lives on the loop.
class Access {
 public:
  /// Throws `Error` if an allowed origin is not one.
  Access(const ServeOptions& options, bool loopback, LinkStore& links, std::weak_ptr<Loop> loop);

  /// It takes the same time whatever the token has in common with the server's own.
  Grant grantOf(std::string_view token, bool local) const;
  /// Calls `ended` on the loop when the grant's link is revoked or expires, unless the result is gone by then.
  [[nodiscard]] Subscription onRevoked(const Grant& grant, std::function<void()> ended) const;

  /// Throws `Error` if a request comes from a foreign page. On loopback, that includes a page whose own name has been
  /// pointed at this machine.
  void checkSource(const Request& request) const;
  bool allowsOrigin(const std::string& origin) const;
  const std::string& contentSecurityPolicy() const { return policy_; }

 private:
  bool allowsHost(const std::string& host) const;

  std::string viewToken_, editToken_;
  std::vector<std::string> origins_;
  bool loopback_;
  std::string policy_;
  LinkStore& links_;
  std::weak_ptr<Loop> loop_;
};

}  // namespace scancast
