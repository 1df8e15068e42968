// Decides what a request may do, from its token, its origin and the host name that it asks for.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "server/net/exchange.hpp"
#include "server/serve.hpp"

namespace scancast {

enum class Rights : uint8_t { None, View, Edit };

/// Fills in the tokens that must not stay empty. Beyond loopback that is both. An edit token is also needed wherever
/// viewing is set apart from editing. Throws `Error` if the options contradict each other.
ServeOptions withTokens(ServeOptions options, bool loopback);

/// Who may do what, and from which pages.
class Access {
 public:
  /// Throws `Error` if an allowed origin is not one.
  Access(const ServeOptions& options, bool loopback);

  /// It takes the same time whatever the token has in common with the right ones.
  Rights rightsOf(std::string_view token) const;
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
};

/// The token of a Bearer header, or the password of a Basic one. Empty if there is none.
std::string tokenOf(const Request& request);

}  // namespace scancast
