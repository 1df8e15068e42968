#include "server/stream/link/auto_quality.hpp"

#include <cmath>

namespace scancast {
namespace {

constexpr int kStepsToHalfSide = 4, kLastSizeStep = 20;
constexpr int kBestQuality = 80, kQualityStep = 10, kQualitySteps = 2;
constexpr double kSmallestPixels = 160 * 90, kSmallestPixelsAlone = 640 * 360;
constexpr double kSmallestBytes = 4 << 10;  // For a frame.

double scaleAt(int sizeStep) {
  return std::exp2(-static_cast<double>(sizeStep) / kStepsToHalfSide);
}

/// The last size step that keeps `pixels`.
int stepKeeping(const Format& full, double pixels) {
  const double steps = std::log2(static_cast<double>(full.pixels()) / pixels) * kStepsToHalfSide / 2;
  return std::clamp(static_cast<int>(steps + 0.01), 0, kLastSizeStep);
}

int qualityAt(int linkStep) {
  return kBestQuality - kQualityStep * std::min(linkStep, kQualitySteps);
}

int sizeStepAt(int linkStep) {
  return std::max(0, linkStep - kQualitySteps);
}

/// A frame's bytes against those at the full size and the best quality. Smaller pictures have more detail a pixel.
double relativeBytes(int sizeStep, int quality) {
  return std::pow(scaleAt(sizeStep), 1.6) * std::exp((quality - kBestQuality) * 0.018);
}

}  // namespace

Format AutoQuality::choose(const Format& full, double bytesPerSecond) const {
  const int linkStep = stepFitting(full, bytesPerSecond);
  const int step = std::min(std::max(sizeStepAt(linkStep), serverStep_), stepKeeping(full, kSmallestPixels));
  const auto scaled = [&](int side) { return std::max(1, static_cast<int>(std::lround(side * scaleAt(step)))); };
  return {scaled(full.width), scaled(full.height), qualityAt(linkStep)};
}

void AutoQuality::learn(const Sample& sample) {
  const double shrunk = static_cast<double>(sample.full.pixels()) / static_cast<double>(sample.used.pixels());
  const int usedSizeStep = static_cast<int>(std::lround(std::log2(shrunk) * kStepsToHalfSide / 2));
  learnLink(sample, usedSizeStep);
  if (sample.seconds > 0) learnServer(sample, usedSizeStep);
}

Limit AutoQuality::limit() const {
  if (linkStep_ > 0 && sizeStepAt(linkStep_) >= serverStep_) return Limit::Link;
  return serverStep_ > 0 ? Limit::Server : Limit::None;
}

int AutoQuality::stepFitting(const Format& full, double bytesPerSecond) const {
  const int lastStep = kQualitySteps + stepKeeping(full, kSmallestPixels);
  int step = times_.keepsSize ? linkStep_ : 0;
  while (step < lastStep && bytesAt(step) > 1.1 * budgetAt(bytesPerSecond)) ++step;
  return step;
}

double AutoQuality::bytesAt(int linkStep) const {
  return fullBytes_ * relativeBytes(sizeStepAt(linkStep), qualityAt(linkStep));
}

double AutoQuality::budgetAt(double bytesPerSecond) const {
  return std::max(kSmallestBytes, bytesPerSecond * times_.link);
}

void AutoQuality::learnLink(const Sample& sample, int usedSizeStep) {
  const double bytes = static_cast<double>(sample.bytes) / relativeBytes(usedSizeStep, sample.used.quality);
  fullBytes_ = std::max(bytes, (fullBytes_ + bytes) / 2);
  // Go down at once, but up by single steps and with room to spare.
  if (linkStep_ > 0 && bytesAt(linkStep_ - 1) < 0.9 * budgetAt(sample.bytesPerSecond)) --linkStep_;
  linkStep_ = stepFitting(sample.full, sample.bytesPerSecond);
}

void AutoQuality::learnServer(const Sample& sample, int usedSizeStep) {
  seconds_ += 0.35 * (sample.seconds - seconds_);
  const double aim = (times_.tooSlow + times_.fastEnough) / 2;
  if (seconds_ > times_.tooSlow && sample.seconds > times_.tooSlow) {
    // A frame that is slow without waiting for others is probably slow for its geometry, which size does not cure.
    const bool crowded = sample.queueSeconds > sample.seconds / 3;
    const int lastStep = stepKeeping(sample.full, crowded ? kSmallestPixels : kSmallestPixelsAlone);
    const int steps = std::clamp(static_cast<int>(2 * std::log2(seconds_ / aim)), 1, kStepsToHalfSide);
    serverStep_ = std::max(serverStep_, std::min(usedSizeStep + steps, lastStep));
    seconds_ = aim;
  } else if (seconds_ < times_.fastEnough && serverStep_ > 0) {
    serverStep_ = std::max(0, serverStep_ - (sample.seconds < times_.fastEnough / 3 ? 2 : 1));
    seconds_ = aim;
  }
}

}  // namespace scancast
