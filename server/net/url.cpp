#include "server/net/url.hpp"

#include <fmt/core.h>

#include <boost/url/authority_view.hpp>
#include <boost/url/parse.hpp>
#include <boost/url/parse_query.hpp>

#include "core/error.hpp"

namespace scancast {
namespace {

TextFields decodeFields(const boost::urls::params_encoded_view& parameters) {
  boost::urls::encoding_opts form;
  form.space_as_plus = true;
  TextFields fields;
  for (const auto& parameter : parameters)
    fields.emplace_back(parameter.key.decode(form), parameter.value.decode(form));
  return fields;
}

std::string withStraysEncoded(std::string_view text) {
  std::string encoded;
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool stray = byte > 126 || std::string_view("\"<>[\\]^`{|}").find(letter) != std::string_view::npos;
    encoded += stray ? fmt::format("%{:02X}", byte) : std::string(1, letter);
  }
  return encoded;
}

}  // namespace

std::optional<Target> parseTarget(std::string_view text) {
  std::string_view authority;
  if (text.starts_with("http://") || text.starts_with("https://")) {
    text.remove_prefix(text.find('/') + 2);
    authority = text.substr(0, text.find_first_of("/?"));
    text.remove_prefix(authority.size());
    if (authority.empty() || !boost::urls::parse_authority(authority)) return std::nullopt;
  }
  const std::string encoded = (authority.empty() || text.starts_with('/') ? "" : "/") + withStraysEncoded(text);
  const auto url = boost::urls::parse_origin_form(encoded);
  if (!url) return std::nullopt;
  Target target{.query = decodeFields(url->encoded_params()), .authority = std::string(authority)};
  for (const auto& segment : url->encoded_segments()) target.path.push_back(segment.decode());
  return target;
}

ViewerUrl parseViewerUrl(std::string_view text) {
  const auto url = boost::urls::parse_uri(text);
  const std::string scheme = url ? std::string(url->scheme()) : "";
  ViewerUrl viewer{.tls = scheme == "https" || scheme == "wss"};
  if ((!viewer.tls && scheme != "http" && scheme != "ws") || url->encoded_host().empty()) {
    throw Error("bad_url", "the URL must be like http://HOST:PORT/");
  }
  viewer.host = url->host_address();
  viewer.port = url->has_port() ? std::string(url->port()) : viewer.tls ? "443" : "80";
  viewer.authority = std::string(url->encoded_host_and_port());
  viewer.socketPath = std::string(url->encoded_path());
  if (!viewer.socketPath.ends_with("/ws")) viewer.socketPath += viewer.socketPath.ends_with('/') ? "ws" : "/ws";
  if (const auto fields = boost::urls::parse_query(url->encoded_fragment())) viewer.fragment = decodeFields(*fields);
  return viewer;
}

std::optional<std::string> findField(const TextFields& fields, std::string_view name) {
  for (const auto& [key, value] : fields) {
    if (key == name) return value;
  }
  return std::nullopt;
}

}  // namespace scancast
