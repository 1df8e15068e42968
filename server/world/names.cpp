#include "server/world/names.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <charconv>
#include <random>

#include "core/error.hpp"
#include "server/world/json_values.hpp"

namespace scancast {
namespace {

constexpr size_t kLongestName = 200;

std::string validUtf8(const std::string& text) {
  return nlohmann::json::parse(jsonText(text));
}

}  // namespace

uint64_t stableHash(std::string_view bytes, uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

std::string hexadecimal(uint64_t number) {
  return fmt::format("{:016x}", number);
}

std::optional<uint64_t> parseHexadecimal(std::string_view text) {
  if (text.size() != 16 || text.find_first_not_of("0123456789abcdef") != std::string_view::npos) return std::nullopt;
  uint64_t number = 0;
  std::from_chars(text.begin(), text.end(), number, 16);
  return number;
}

std::string randomName() {
  std::random_device device;
  return hexadecimal(std::uniform_int_distribution<uint64_t>()(device));
}

std::string sceneName(const std::filesystem::path& file) {
  return validUtf8(file.stem());
}

void checkName(const std::string& name, std::string_view what) {
  const auto forbidden = [](unsigned char byte) { return byte < ' ' || byte == 127 || byte == '/' || byte == '\\'; };
  if (name.empty() || name.size() > kLongestName || name[0] == '.' || std::ranges::any_of(name, forbidden) ||
      validUtf8(name) != name) {
    throw Error("bad_name", fmt::format("the name of a {} must be 1 to {} bytes of UTF-8, without slashes, control "
                                        "characters or a dot at its start",
                                        what, kLongestName));
  }
}

}  // namespace scancast
