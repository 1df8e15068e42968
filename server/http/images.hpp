// The routes image.jpg, image.png and image.svg.
#pragma once

#include "server/http/answers.hpp"
#include "server/services.hpp"
#include "server/world/snapshot.hpp"

namespace scancast {

enum class ImageType : uint8_t { Jpeg, Png, Svg };
/// Of a name such as "image.jpg".
std::optional<ImageType> imageTypeOf(std::string_view name);

/// Answers image URLs, sending each picture while it is rendered and no faster than it is read. Those for one
/// address together get one user's share of the background time.
class Images {
 public:
  /// A picture counts for its width, since its memory does, and for at least a 64th of this.
  static constexpr int kMostWidthAtOnce = 8 * 65536;

  explicit Images(Services& services) : services_(services) {}
  /// The view's fields are in the query, or for POST in a JSON body. Throws `Error`.
  void answer(const Call& call, std::shared_ptr<const Snapshot> snapshot, ImageType type);

 private:
  void start(const Call& call, const Snapshot& snapshot, ImageType type, const ViewChange& fields,
             const std::string& drawing);
  std::shared_ptr<Account> accountOf(const std::string& address);

  Services& services_;
  std::map<std::string, std::weak_ptr<Account>> accounts_;
  std::shared_ptr<int> widthUnderWay_ = std::make_shared<int>(0);
};

}  // namespace scancast
