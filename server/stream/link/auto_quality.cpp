#include "server/stream/link/auto_quality.hpp"

#include <cmath>

namespace scancast {
namespace {

constexpr int kStepsToHalfSide = 12, kLastSizeStep = 60;
/// The size steps in one step for the link, and in one for the server if frames keep their size.
constexpr int kLongStep = 3;
constexpr int kBestQuality = 80, kQualityStep = 10, kQualitySteps = 2;
constexpr double kSmallestPixels = 160 * 90, kSmallestPixelsAlone = 640 * 360;
constexpr double kSmallestBytes = 4 << 10;  // For a frame.

double scaleAt(int sizeStep) {
  return std::exp2(-static_cast<double>(sizeStep) / kStepsToHalfSide);
}

/// The last size step that keeps `pixels`.
int stepKeeping(const Format& full, double pixels) {
  const double steps = std::log2(static_cast<double>(full.pixels()) / pixels) * kStepsToHalfSide / 2;
  return std::clamp(static_cast<int>(steps + 0.03) / kLongStep * kLongStep, 0, kLastSizeStep);
}

int qualityAt(int linkStep) {
  return kBestQuality - kQualityStep * std::min(linkStep, kQualitySteps);
}

int sizeStepAt(int linkStep) {
  return kLongStep * std::max(0, linkStep - kQualitySteps);
}

/// A frame's bytes against those at the full size and the best quality. Smaller pictures have more detail a pixel.
double relativeBytes(int sizeStep, int quality) {
  return std::pow(scaleAt(sizeStep), 1.6) * std::exp((quality - kBestQuality) * 0.018);
}

}  // namespace

double CrowdSize::patienceWith(double pixels) {
  usualPixels_ = usualPixels_ == 0 ? pixels : usualPixels_ * std::pow(pixels / usualPixels_, 1.0 / 32);
  return std::clamp(std::pow(usualPixels_ / pixels, 0.4), 0.8, 1.2);
}

Format AutoQuality::choose(const Format& full, double bytesPerSecond) const {
  const int linkStep = stepFitting(full, bytesPerSecond);
  const int step = std::min(std::max(sizeStepAt(linkStep), serverStep_), stepKeeping(full, kSmallestPixels));
  const auto scaled = [&](int side) { return std::max(1, static_cast<int>(std::lround(side * scaleAt(step)))); };
  const bool thrifty = crowded_ && serverStep_ > 0 && !times_.keepsSize;
  return {.width = scaled(full.width),
          .height = scaled(full.height),
          .quality = qualityAt(std::max(linkStep, thrifty ? 1 : 0)),
          .thrifty = thrifty};
}

void AutoQuality::learn(const Sample& sample, CrowdSize& crowd) {
  const double shrunk = static_cast<double>(sample.full.pixels()) / static_cast<double>(sample.used.pixels());
  const int usedSizeStep = static_cast<int>(std::lround(std::log2(shrunk) * kStepsToHalfSide / 2));
  learnLink(sample, usedSizeStep);
  if (sample.seconds > 0) learnServer(sample, usedSizeStep, crowd);
}

Limit AutoQuality::limit() const {
  if (linkStep_ > 0 && sizeStepAt(linkStep_) >= serverStep_) return Limit::Link;
  return serverStep_ > 0 ? Limit::Server : Limit::None;
}

int AutoQuality::stepFitting(const Format& full, double bytesPerSecond) const {
  const int lastStep = kQualitySteps + stepKeeping(full, kSmallestPixels) / kLongStep;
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

void AutoQuality::learnServer(const Sample& sample, int usedSizeStep, CrowdSize& crowd) {
  crowded_ = sample.queueSeconds > sample.seconds / 3;
  // A slow frame stands for more time than a quick one, and so counts for more.
  seconds_ += std::clamp(1.5 * sample.seconds, 0.35, 0.8) * (sample.seconds - seconds_);
  const bool inCrowd = sample.used.thrifty && usedSizeStep == serverStep_;
  const double patience = inCrowd ? crowd.patienceWith(static_cast<double>(sample.used.pixels())) : 1;
  const double tooSlow = patience * times_.tooSlow, fastEnough = patience * times_.fastEnough,
               aim = (tooSlow + fastEnough) / 2;
  // As many steps as would make the pixels fewer, or more, by that factor.
  const auto stepsFor = [&](double factor, int most) {
    const int least = times_.keepsSize ? kLongStep : 1;
    return std::clamp(static_cast<int>(std::log2(factor) * kStepsToHalfSide / 2) / least * least, least, most);
  };
  if (seconds_ > tooSlow && sample.seconds > tooSlow) {
    // A frame that is slow without waiting for others is probably slow for its geometry, which size does not cure.
    const int lastStep = stepKeeping(sample.full, crowded_ ? kSmallestPixels : kSmallestPixelsAlone);
    const int steps = stepsFor(seconds_ / aim, kStepsToHalfSide);
    serverStep_ = std::max(serverStep_, std::min(usedSizeStep + steps, lastStep));
    seconds_ = aim;
  } else if (seconds_ < fastEnough && serverStep_ > 0) {
    serverStep_ = std::max(0, serverStep_ - stepsFor(fastEnough / sample.seconds / 1.5, 2 * kLongStep));
    seconds_ = aim;
  }
}

}  // namespace scancast
