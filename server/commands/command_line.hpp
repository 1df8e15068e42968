// Turns flags, variables and the configuration file into a call of one command.
#pragma once

namespace scancast {

constexpr int kWrongUsage = 2;

/// Parses the arguments, runs the command and returns the exit status. Throws what the command throws.
int runCommandLine(int count, const char* const* arguments);

}  // namespace scancast
