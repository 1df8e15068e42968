// A scene's notes as files for other programs: CSV for spreadsheets, and BCF 2.1 for building software.
#pragma once

#include <functional>
#include <string>

#include "server/world/snapshot.hpp"

namespace scancast {

/// A row for each note and each reply, in UTF-8 with a byte order mark. No cell is a formula.
std::string notesCsv(const Snapshot& snapshot);

/// Returns a view of the snapshot as a PNG file. It may throw, which abandons the export.
using RenderPng = std::function<std::string(const View&)>;

/// A zip with a topic for each note. The more notes there are, the smaller are their pictures. Throws `Error`.
std::string notesBcf(const Snapshot& snapshot, const std::string& scene, const RenderPng& render);

}  // namespace scancast
