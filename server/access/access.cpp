#include "server/access/access.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <openssl/evp.h>

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "protocol/client_messages.hpp"
#include "server/access/secrets.hpp"

namespace scancast {
namespace {

std::string lowerCase(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

/// What follows the scheme of an origin.
std::string authorityOf(const std::string& origin) {
  const size_t scheme = origin.find("://");
  return scheme == std::string::npos ? "" : origin.substr(scheme + 3);
}

std::string withoutPort(const std::string& authority) {
  return authority.ends_with(']') ? authority : authority.substr(0, authority.rfind(':'));
}

/// An origin as browsers write it.
std::string normalOrigin(const std::string& given) {
  std::string origin = lowerCase(given);
  if (origin.ends_with('/')) origin.pop_back();
  const std::string authority = authorityOf(origin);
  const bool http = origin.starts_with("http://"), https = origin.starts_with("https://");
  const bool plain = authority.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_:[]") == std::string::npos;
  if (origin != "*" && ((!http && !https) || authority.empty() || !plain)) {
    throw Error("bad_origin", fmt::format("the origin \"{}\" must be like https://example.org, without a path", given));
  }
  return origin.ends_with(http ? ":80" : ":443") ? withoutPort(origin) : origin;
}

bool namesLoopback(const std::string& authority) {
  const std::string name = withoutPort(authority);
  in_addr address{};
  if (inet_pton(AF_INET, name.c_str(), &address) == 1) return ntohl(address.s_addr) >> 24 == 127;
  return name == "localhost" || name.ends_with(".localhost") || name == "[::1]";
}

/// Those that were allowed, and that of the public URL.
std::vector<std::string> originsOf(const ServeOptions& options) {
  std::vector<std::string> origins;
  origins.reserve(options.allowedOrigins.size() + 1);
  for (const std::string& origin : options.allowedOrigins) origins.push_back(normalOrigin(origin));
  if (!options.publicUrl.empty()) {
    const ViewerUrl url = parseViewerUrl(options.publicUrl);
    origins.push_back(normalOrigin((url.tls ? "https://" : "http://") + url.authority));
  }
  return origins;
}

std::string tokenOf(const Request& request) {
  // A proxy that asks for a password of its own has Authorization taken.
  if (std::string own = request.header("scancast-token"); !own.empty()) return own;
  const std::string header = request.header("authorization");
  const size_t space = header.find(' '), start = header.find_first_not_of(' ', space);
  if (start == std::string::npos) return "";
  const std::string scheme = lowerCase(header.substr(0, space));
  std::string value = header.substr(start);
  if (scheme == "bearer") return value;
  if (scheme != "basic") return "";
  std::string decoded(value.size(), '\0');
  EVP_DecodeBlock(reinterpret_cast<uint8_t*>(decoded.data()), reinterpret_cast<const uint8_t*>(value.data()),
                  static_cast<int>(value.size()));
  decoded.erase(decoded.find_last_not_of('\0') + 1);
  return decoded.substr(decoded.find(':') + 1);
}

}  // namespace

ServeOptions withTokens(ServeOptions options, bool loopback) {
  if (options.publicView && !options.viewToken.empty()) {
    throw Error("bad_options", "a server cannot be public and have a view token");
  }
  if (std::max(options.viewToken.size(), options.editToken.size()) > kLongestWord) {
    throw Error("bad_options", fmt::format("a token may have at most {} bytes", kLongestWord));
  }
  const auto generated = [&](const char* name) {
    return options.data.empty() ? randomToken() : keptToken(options.data / name);
  };
  // Whoever reaches a proxy can claim any Host, so once there is a public name no request counts as this machine's.
  const bool publicName = !std::ranges::all_of(originsOf(options), namesLoopback, authorityOf);
  const bool exposed = !loopback || options.trustProxy || !options.publicUrl.empty();
  if (exposed && !options.publicView && options.viewToken.empty()) options.viewToken = generated("view-token");
  if (options.editToken.empty() && (publicName || options.publicView || !options.viewToken.empty())) {
    options.editToken = generated("edit-token");
  }
  return options;
}

Access::Access(const ServeOptions& options, bool loopback, LinkStore& links, std::weak_ptr<Loop> loop)
    : viewToken_(options.viewToken),
      editToken_(options.editToken),
      origins_(originsOf(options)),
      loopback_(loopback),
      links_(links),
      loop_(std::move(loop)) {
  policy_ =
      "default-src 'self'; img-src 'self' blob: data:; object-src 'none'; base-uri 'none'; form-action 'self'; "
      "frame-ancestors 'self'";
  for (const std::string& origin : origins_) policy_ += " " + origin;
}

Grant Access::grantOf(std::string_view token, bool local) const {
  if (const std::optional<SceneLink> link = links_.find(hashOfToken(token))) {
    return {.rights = rightsOfRole(link->role), .scene = link->scene, .link = link->id};
  }
  const bool edits = sameSecret(token, editToken_), views = sameSecret(token, viewToken_);
  if (editToken_.empty() ? local : edits) return {Rights::Edit, true};
  return {views || viewToken_.empty() ? Rights::View : Rights::None};
}

Subscription Access::onRevoked(const Grant& grant, std::function<void()> ended) const {
  if (grant.link.empty()) return nullptr;
  struct Holder {
    std::function<void()> ended;
    Subscription listening;
  };
  const auto holder = std::make_shared<Holder>(Holder{std::move(ended)});
  const auto end = [weakLoop = loop_, weakHolder = std::weak_ptr(holder)] {
    const auto loop = weakLoop.lock();
    if (!loop) return;
    loop->post([weakHolder] {
      const auto alive = weakHolder.lock();
      if (alive && alive->ended) std::exchange(alive->ended, nullptr)();
    });
  };
  holder->listening = links_.listen([end, id = grant.link](const SceneLink& link) {
    if (link.id == id) end();
  });
  // It may have gone since the grant was made.
  if (std::ranges::count(links_.list(grant.scene), grant.link, &SceneLink::id) == 0) end();
  return holder;
}

void Access::checkSource(const Request& request) const {
  const std::string host = lowerCase(request.header("host")), origin = lowerCase(request.header("origin"));
  if (loopback_ && !allowsHost(host)) {
    throw Error("forbidden",
                "this server does not go by that host name; give it its address with --public-url, or --allow-origin");
  }
  const bool ownPage = !host.empty() && authorityOf(origin) == host;
  if (!origin.empty() && !ownPage && !allowsOrigin(origin)) {
    throw Error("forbidden", "pages of that origin may not use this server; start it with --allow-origin to let them");
  }
}

bool Access::allowsOrigin(const std::string& origin) const {
  return std::any_of(origins_.begin(), origins_.end(), [&](const auto& each) { return each == "*" || each == origin; });
}

bool Access::allowsHost(const std::string& host) const {
  const std::string name = withoutPort(host);
  if (name.empty() || namesLoopback(host)) return true;
  return std::any_of(origins_.begin(), origins_.end(),
                     [&](const auto& each) { return each == "*" || withoutPort(authorityOf(each)) == name; });
}

Caller callerOf(const Request& request) {
  const auto has = [&](const char* name) { return request.headers.contains(name); };
  const bool forwarded = std::ranges::any_of(
      std::array{"forwarded", "via", "x-forwarded-for", "x-forwarded-host", "x-forwarded-proto", "x-real-ip"}, has);
  return {request.address, tokenOf(request), !forwarded};
}

}  // namespace scancast
