// `scancast load`: simulated users who walk through a scene, and the report of what they got.
#pragma once

#include <cstdint>
#include <string>

#include "protocol/view_fields.hpp"

namespace scancast {

struct LoadOptions {
  std::string url;           ///< The server's, as a viewer's link. Its fragment may hold `token` and `scene`.
  std::string token, scene;  ///< These override the link's.
  int users = 10;
  double seconds = 10;
  double rate = 30;        ///< The views that each user sends a second. With 0 they take one look and stand still.
  TextFields view;         ///< Where and how the users start; see `ViewChange::fromText`.
  bool reproject = false;  ///< Users behave as the viewer does: they predict their pose and take depth.
};

/// Lag runs from sending a view to receiving the last strip of its frame. Rates are for each second.
struct LoadReport {
  int users = 0, dropped = 0;  ///< Those who joined, and those of them who were cut off.
  int refused = 0;
  double seconds = 0;
  uint64_t frames = 0;
  double frameRate = 0, userFrameRate = 0, slowestFrameRate = 0;  ///< Of all users, of the mean one, of the slowest.
  double fairness = 0;                                            ///< Jain's index of the users' frame counts.
  double lag50 = 0, lag95 = 0, lag99 = 0;                         ///< Percentiles, in milliseconds.
  double megabits = 0;
  int medianWidth = 0, medianHeight = 0;  ///< Of the frames, without their margins.
  int narrowestWidth = 0;                 ///< The median width of the user for whom it is least.
};

/// Walks users through a server's scene. Throws `Error` if none can join.
LoadReport runLoad(const LoadOptions& options);

/// Each ends with a newline.
std::string loadTable(const LoadReport& report);
std::string loadJson(const LoadReport& report);

}  // namespace scancast
