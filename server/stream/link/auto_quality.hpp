// What `quality` `auto` means while a user moves.
#pragma once

#include "server/stream/format.hpp"

namespace scancast {

/// What holds a user's frames back.
enum class Limit : uint8_t { None, Link, Server };

/// Chooses the size and JPEG quality of a moving user's frames, so that the link carries, and the server renders, about
/// 20 or more a second. A slow link costs quality first and then size; a busy server costs size.
class AutoQuality {
 public:
  static constexpr int kSmoothQuality = 85, kFinalQuality = 90;

  /// What a moving user's frame took.
  struct Sample {
    Format full, used;  ///< What the user asked for, and what they got.
    size_t bytes;
    double bytesPerSecond;         ///< The link's rate.
    double seconds, queueSeconds;  ///< From queueing it to its end, and to its start. 0 if they tell nothing.
  };

  /// Of `full`, it takes the size.
  Format choose(const Format& full, double bytesPerSecond) const;
  void learn(const Sample& sample);
  Limit limit() const;

 private:
  /// The link's step, or a later one if its frames would not fit that rate.
  int stepFitting(const Format& full, double bytesPerSecond) const;
  double bytesAt(int linkStep) const;
  void learnLink(const Sample& sample, int usedSizeStep);
  void learnServer(const Sample& sample, int usedSizeStep);

  int linkStep_ = 0, serverStep_ = 0;
  double fullBytes_ = 0;  ///< What a frame at the link's step 0 would take, smoothed.
  double seconds_ = 0;    ///< Smoothed.
};

}  // namespace scancast
