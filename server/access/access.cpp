#include "server/access/access.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/rand.h>
#include <openssl/sha.h>

#include <algorithm>

#include "core/error.hpp"
#include "protocol/client_messages.hpp"

namespace scancast {
namespace {

std::string randomToken() {
  std::array<uint8_t, 16> bytes{};
  if (RAND_bytes(bytes.data(), bytes.size()) != 1) throw Error("internal", "there is no randomness to make a token of");
  return fmt::format("{:02x}", fmt::join(bytes, ""));
}

// Comparing digests hides the lengths too.
bool sameSecret(std::string_view one, std::string_view other) {
  const auto digest = [](std::string_view text) {
    std::array<uint8_t, SHA256_DIGEST_LENGTH> bytes{};
    SHA256(reinterpret_cast<const uint8_t*>(text.data()), text.size(), bytes.data());
    return bytes;
  };
  return CRYPTO_memcmp(digest(one).data(), digest(other).data(), SHA256_DIGEST_LENGTH) == 0;
}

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

}  // namespace

ServeOptions withTokens(ServeOptions options, bool loopback) {
  if (options.publicView && !options.viewToken.empty()) {
    throw Error("bad_options", "a server cannot be public and have a view token");
  }
  if (std::max(options.viewToken.size(), options.editToken.size()) > kLongestWord) {
    throw Error("bad_options", fmt::format("a token may have at most {} bytes", kLongestWord));
  }
  if (!loopback && !options.publicView && options.viewToken.empty()) options.viewToken = randomToken();
  if (options.editToken.empty() && (options.publicView || !options.viewToken.empty()))
    options.editToken = randomToken();
  return options;
}

Access::Access(const ServeOptions& options, bool loopback)
    : viewToken_(options.viewToken), editToken_(options.editToken), loopback_(loopback) {
  policy_ =
      "default-src 'self'; img-src 'self' blob: data:; object-src 'none'; base-uri 'none'; form-action 'self'; "
      "frame-ancestors 'self'";
  for (const std::string& origin : options.allowedOrigins) policy_ += " " + origins_.emplace_back(normalOrigin(origin));
}

Rights Access::rightsOf(std::string_view token) const {
  const bool edits = sameSecret(token, editToken_), views = sameSecret(token, viewToken_);
  if (edits || editToken_.empty()) return Rights::Edit;
  return views || viewToken_.empty() ? Rights::View : Rights::None;
}

void Access::checkSource(const Request& request) const {
  const std::string host = lowerCase(request.header("host")), origin = lowerCase(request.header("origin"));
  if (loopback_ && !allowsHost(host)) {
    throw Error("forbidden", "this server does not go by that host name; start it with --allow-origin to add one");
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
  in_addr address{};
  if (inet_pton(AF_INET, name.c_str(), &address) == 1 && ntohl(address.s_addr) >> 24 == 127) return true;
  if (name.empty() || name == "localhost" || name.ends_with(".localhost") || name == "[::1]") return true;
  return std::any_of(origins_.begin(), origins_.end(),
                     [&](const auto& each) { return each == "*" || withoutPort(authorityOf(each)) == name; });
}

std::string tokenOf(const Request& request) {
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

}  // namespace scancast
