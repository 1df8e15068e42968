#include "core/scene/object_mask.hpp"

#include <xxhash.h>

namespace scancast {

uint64_t ObjectMask::hash() const {
  return XXH3_64bits_withSeed(words_.data(), words_.size() * sizeof(uint64_t), uint64_t{first_} << 32 | count_);
}

}  // namespace scancast
