// What `quality` `auto` means while a user moves.
#pragma once

#include "server/stream/format.hpp"

namespace scancast {

/// What holds a user's frames back.
enum class Limit : uint8_t { None, Link, Server };

/// How long a moving user's frame may take.
struct FrameTimes {
  double link;                 ///< To carry it.
  double tooSlow, fastEnough;  ///< To queue and draw it. For frames that keep their size, a step apart or more.
  bool keepsSize;              ///< A change of size would show, so there are fewer sizes, and frames grow slowly.
};
/// About 20 frames a second or more, for a client that shows each as it comes.
constexpr FrameTimes kShownFrameTimes{0.05, 0.042, 0.027, true};
/// 3 or 4 a second or more, for a client that reprojects.
constexpr FrameTimes kWarpedFrameTimes{0.25, 0.32, 0.305, false};

/// Draws the frames of a crowd towards one size. All wait in one queue, so their times alone would not.
class CrowdSize {
 public:
  /// Notes a frame's size, and returns the factor for the time that it may take: less than 1 if it is larger than
  /// usual.
  double patienceWith(double pixels);

 private:
  double usualPixels_ = 0;
};

/// Chooses the size and JPEG quality of a moving user's frames, so that they keep to their times. A slow link costs
/// quality first and then size. A busy server costs size, and in a crowd that reprojects a step of quality too.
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

  void aimFor(const FrameTimes& times) { times_ = times; }
  /// Of `full`, it takes the size.
  Format choose(const Format& full, double bytesPerSecond) const;
  void learn(const Sample& sample, CrowdSize& crowd);
  Limit limit() const;

 private:
  /// The link's step, or a later one if its frames would not fit that rate.
  int stepFitting(const Format& full, double bytesPerSecond) const;
  double bytesAt(int linkStep) const;
  double budgetAt(double bytesPerSecond) const;
  void learnLink(const Sample& sample, int usedSizeStep);
  void learnServer(const Sample& sample, int usedSizeStep, CrowdSize& crowd);

  FrameTimes times_ = kShownFrameTimes;
  int linkStep_ = 0, serverStep_ = 0;
  double fullBytes_ = 0;  ///< What a frame at the link's step 0 would take, smoothed.
  double seconds_ = 0;    ///< Smoothed.
  bool crowded_ = false;  ///< The last frame spent much of its time waiting for those of others.
};

}  // namespace scancast
