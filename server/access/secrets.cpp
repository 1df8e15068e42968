#include "server/access/secrets.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <openssl/crypto.h>
#include <openssl/rand.h>
#include <openssl/sha.h>
#include <spdlog/spdlog.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <fstream>

#include "core/error.hpp"

namespace scancast {
namespace {

constexpr size_t kTokenBytes = 16;

/// Writes `token` unless the file has content. The lock makes servers that start together take turns.
bool storeUnlessPresent(const std::filesystem::path& file, const std::string& token) {
  const int descriptor = open(file.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
  if (descriptor < 0) return false;
  flock(descriptor, LOCK_EX);
  const std::string line = token + "\n";
  const bool stored = lseek(descriptor, 0, SEEK_END) > 0 ||
                      (write(descriptor, line.data(), line.size()) == std::ssize(line) && fsync(descriptor) == 0);
  const int cause = errno;
  close(descriptor);
  errno = cause;
  return stored;
}

}  // namespace

std::string randomToken() {
  std::array<uint8_t, kTokenBytes> bytes{};
  if (RAND_bytes(bytes.data(), bytes.size()) != 1) throw Error("internal", "there is no randomness to make a token of");
  return fmt::format("{:02x}", fmt::join(bytes, ""));
}

std::string hashOfToken(std::string_view token) {
  std::array<uint8_t, SHA256_DIGEST_LENGTH> bytes{};
  SHA256(reinterpret_cast<const uint8_t*>(token.data()), token.size(), bytes.data());
  return fmt::format("{:02x}", fmt::join(bytes, ""));
}

bool sameSecret(std::string_view one, std::string_view other) {
  const std::string first = hashOfToken(one), second = hashOfToken(other);
  return CRYPTO_memcmp(first.data(), second.data(), first.size()) == 0;
}

std::string keptToken(const std::filesystem::path& file) {
  std::string fresh = randomToken(), kept;
  const bool stored = storeUnlessPresent(file, fresh);
  const std::string cause = std::generic_category().message(errno);
  std::ifstream(file) >> kept;
  if (kept.empty() && !stored) {
    spdlog::warn("cannot write {}: {}; this token ends with the server", file.string(), cause);
    return fresh;
  }
  if (kept.size() != fresh.size() || kept.find_first_not_of("0123456789abcdef") != std::string::npos) {
    throw Error("storage", file.string() + " does not hold a generated token; remove it to get a new one");
  }
  return kept;
}

}  // namespace scancast
