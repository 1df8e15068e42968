// How many threads can run at once, which in a container is often fewer than the machine has processors.
#pragma once

#include <filesystem>
#include <optional>

namespace scancast {

/// The processors that this process may run on, or its CPU quota rounded up if that is less.
int availableProcessors();

/// The smallest quota, in processors, of this process's control group and those above it. `root` holds `proc` and
/// `sys`.
std::optional<double> cpuQuota(const std::filesystem::path& root = "/");

}  // namespace scancast
