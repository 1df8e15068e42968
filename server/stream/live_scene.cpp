#include "server/stream/live_scene.hpp"

#include <algorithm>
#include <cmath>

#include "core/geometry/camera.hpp"

namespace scancast {
namespace {

// In head sizes, from an avatar's eye.
constexpr double kAvatarReach = 3.3, kPersonalSpace = 2;

/// Whether a sphere may show in a camera's picture.
bool inSight(const Camera& camera, const dvec3& centre, double radius) {
  const dvec3 offset = centre - camera.eye();
  const double depth = glm::dot(offset, camera.forward());
  const auto within = [&](const dvec3& axis, int pixels) {
    const double half = camera.sampleSize() * pixels / 2;
    const double reach = camera.orthographic() ? half + radius : half * depth + radius * (1 + half);
    return std::abs(glm::dot(offset, axis)) <= reach;
  };
  return depth > -radius && within(camera.right(), camera.width()) && within(camera.down(), camera.height());
}

}  // namespace

LiveScene::LiveScene(std::shared_ptr<const Snapshot> snapshot)
    : snapshot_(std::move(snapshot)), headSize_(headSizeFor(*snapshot_->model)) {}

void LiveScene::advance(std::shared_ptr<const Snapshot> snapshot, std::vector<Box> boxes) {
  steps_.push_back({snapshot_->revision, std::move(boxes)});
  if (steps_.size() > kRememberedEdits) steps_.pop_front();
  snapshot_ = std::move(snapshot);
  ++version_;
}

void LiveScene::place(const std::string& user, const Pose& pose, uint32_t color) {
  const auto [place, added] = places_.try_emplace(user, crowd_.size());
  if (added) crowd_.emplace_back();
  Figure& figure = crowd_[place->second];
  const dvec3 forward = glm::normalize(pose.target - pose.eye);
  if (!added && figure.eye == pose.eye && figure.avatar->forward == forward && figure.avatar->color == color) {
    return;
  }
  const dvec3 up = snapshot_->scene->environment().up;
  figure = {pose.eye, std::make_shared<const Avatar>(Avatar{user, pose.eye, forward, up, headSize_, color})};
  ++version_;
}

void LiveScene::remove(const std::string& user) {
  const auto found = places_.find(user);
  if (found == places_.end()) return;
  std::swap(crowd_[found->second], crowd_.back());
  places_[crowd_[found->second].avatar->user] = found->second;
  places_.erase(found);
  crowd_.pop_back();
  ++version_;
}

Avatars LiveScene::avatarsSeen(const View& view, const std::string& viewer) const {
  const Camera camera(view.pose, view.width, view.height, snapshot_->scene->bounds());
  const auto squared = [](const dvec3& offset) { return glm::dot(offset, offset); };
  std::vector<std::pair<double, const Figure*>> candidates;
  for (const Figure& figure : crowd_) {
    const double distance = squared(figure.eye - camera.eye());
    if (distance > std::pow(kPersonalSpace * headSize_, 2) && inSight(camera, figure.eye, kAvatarReach * headSize_)) {
      candidates.emplace_back(distance, &figure);
    }
  }
  std::sort(candidates.begin(), candidates.end());
  Avatars seen;
  for (const auto& candidate : candidates) {
    const Figure& figure = *candidate.second;
    // Everyone starts at one spot, and one figure there is enough.
    const bool covered = std::any_of(seen.rbegin(), seen.rend(), [&](const auto& other) {
      return squared(other->eye - figure.eye) < std::pow(headSize_ / 4, 2);
    });
    if (!covered && figure.avatar->user != viewer) seen.push_back(figure.avatar);
    if (seen.size() == kMostAvatarsSeen) break;
  }
  return seen;
}

std::optional<std::vector<Box>> LiveScene::editsSince(uint64_t revision) const {
  std::vector<Box> boxes;
  if (revision == snapshot_->revision) return boxes;
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    boxes.insert(boxes.end(), step->boxes.begin(), step->boxes.end());
    if (step->from == revision) return boxes;
  }
  return std::nullopt;
}

}  // namespace scancast
