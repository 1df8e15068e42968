#pragma once

#include "server/http/answers.hpp"
#include "server/services.hpp"
#include "server/world/snapshot.hpp"

namespace scancast {

enum class ImageType : uint8_t { Jpeg, Png, Svg };

/// Answers image URLs, sending each picture while it is rendered and no faster than it is read. All of them together
/// get one user's share of the background time.
class Images {
 public:
  static constexpr long kMostAtOnce = 64;

  explicit Images(Services& services) : services_(services) {}
  /// Throws `Error`.
  void answer(const Call& call, const Snapshot& snapshot, ImageType type);

 private:
  Services& services_;
  std::shared_ptr<Account> account_ = std::make_shared<Account>();  ///< Each picture under way holds it.
};

}  // namespace scancast
