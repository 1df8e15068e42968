// The bounds on what a model file may hold, and the errors for a file that is broken or beyond them.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <string_view>

#include "core/error.hpp"

namespace scancast::importing {

constexpr uint64_t kMaxFileBytes = uint64_t{8} << 30;    ///< Also for all that is unpacked from one archive.
constexpr uint64_t kMaxScanBytes = uint64_t{256} << 30;  ///< For the formats that are streamed from disk.
constexpr uint64_t kMaxPoints = 1'800'000'000;
constexpr uint64_t kMaxFaces = 250'000'000;  ///< Instances counted.
constexpr uint64_t kMaxVertices = 3 * kMaxFaces;
constexpr uint64_t kMaxParts = 10'000'000;
constexpr uint64_t kMaxNesting = 1000;
constexpr int kMaxTextureSide = 16384;
constexpr uint64_t kMaxArchiveEntries = 100'000;
constexpr uint64_t kMaxExpansion = 200;                   ///< Unpacked bytes for each packed one.
constexpr uint64_t kFreeExpansion = uint64_t{128} << 20;  ///< This much may be unpacked at any ratio.
constexpr double kMaxCoordinate = 1e18;                   ///< Its square is still a float.

/// Throws the error for a broken file. `importModel` puts the file's name in front.
template <class... Arguments>
[[noreturn]] void fail(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  throw Error("bad_model", fmt::format(format, std::forward<Arguments>(arguments)...));
}

/// `what` is a plural, such as "faces".
inline void requireAtMost(uint64_t count, uint64_t limit, std::string_view what) {
  if (count > limit) throw Error("model_too_large", fmt::format("{} {} exceed the limit of {}", count, what, limit));
}

inline void requireModestExpansion(uint64_t packed, uint64_t unpacked) {
  requireAtMost(unpacked, std::min(kMaxFileBytes, kFreeExpansion + packed * kMaxExpansion), "unpacked bytes");
}

}  // namespace scancast::importing
