#include "server/net/address_limit.hpp"

#include <algorithm>
#include <boost/asio/ip/address.hpp>

namespace scancast {
namespace {

std::string networkOf(const boost::asio::ip::address& address) {
  if (address.is_v4()) return address.to_string();
  auto bytes = address.to_v6().to_bytes();
  std::fill(bytes.begin() + 8, bytes.end(), 0);
  return boost::asio::ip::address_v6(bytes).to_string();
}

}  // namespace

std::shared_ptr<void> AddressLimit::admit(const std::string& address) {
  const auto parsed = boost::asio::ip::make_address(address);
  if (parsed.is_loopback()) return counts_;
  const auto entry = counts_->try_emplace(networkOf(parsed), 0).first;
  if (entry->second >= most_) return nullptr;
  ++entry->second;
  return {counts_.get(), [counts = counts_, entry](void*) {
            if (--entry->second == 0) counts->erase(entry);
          }};
}

std::optional<std::string> forwardedAddress(std::string_view header) {
  std::string_view last = header.substr(header.find_last_of(", \t") + 1);
  // Some proxies add the port.
  if (last.starts_with('[')) last = last.substr(1, last.find(']') - 1);
  if (std::ranges::count(last, ':') == 1) last = last.substr(0, last.find(':'));
  boost::system::error_code error;
  const auto address = boost::asio::ip::make_address(std::string(last), error);
  if (error) return std::nullopt;
  const bool mapped = address.is_v6() && address.to_v6().is_v4_mapped();
  return mapped ? make_address_v4(boost::asio::ip::v4_mapped, address.to_v6()).to_string() : address.to_string();
}

}  // namespace scancast
