// The one budget of the process for large data that can be worked out again, such as light buffers.
#pragma once

#include <chrono>
#include <cstddef>
#include <memory>

namespace scancast {

constexpr size_t kDefaultDerivedMemory = size_t{320} << 20;

/// Over this many bytes, what was used longest ago goes. The newest value always stays.
void setDerivedMemory(size_t bytes);
size_t derivedMemoryInUse();
/// Lets go of all that has not been used for so long.
void releaseIdleDerived(std::chrono::steady_clock::duration idle);

/// Keeps a value alive within the budget, or marks it as just used.
void keepDerived(const std::shared_ptr<const void>& value, size_t bytes, const void* owner);
/// Lets go of all values of an owner.
void releaseDerivedOf(const void* owner);

}  // namespace scancast
