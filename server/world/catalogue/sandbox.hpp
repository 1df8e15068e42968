// Bounds what a process that reads untrusted files can use and reach.
#pragma once

#include <cstdint>
#include <filesystem>

namespace scancast {

/// Holds this process, for good, to an amount of further memory and a low priority, and ends it with its parent.
void limitProcess(uint64_t memory);

/// From now on this thread, and those that it starts, can read only below `readable` and `writable`, write only below
/// `writable`, and use no TCP port. It can also run the converters, and read what they need. Returns false if the
/// kernel has no Landlock to enforce that.
bool confineThread(const std::filesystem::path& readable, const std::filesystem::path& writable);

}  // namespace scancast
