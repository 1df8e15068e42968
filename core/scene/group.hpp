// Instances of meshes, and the group that holds many of them under one tree of boxes.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/scene/derived.hpp"
#include "core/scene/material.hpp"
#include "core/scene/mesh.hpp"

namespace scancast {

/// A mesh placed in the world.
struct Instance {
  std::shared_ptr<const Mesh> mesh;
  std::shared_ptr<const Material> material;
  dmat4 toWorld{1};         ///< From the mesh's floats, so it includes `mesh->origin`.
  ObjectNumber object = 0;  ///< `kManyObjects` if the mesh says whose each face is. Ask `Face::object`.
  bool cap = false;         ///< It closes a solid that a section plane cuts. See `withCaps`.
  bool inCrowd = false;     ///< Its group's crowd stands for it.

  Box bounds() const { return mesh->bounds.transformed(toWorld); }
  /// Whether `toWorld` turns counter-clockwise faces clockwise.
  bool mirrored() const;
};

/// Instances under one tree. Immutable, and shared between snapshots of a scene.
class Group {
 public:
  /// Throws `Error` if they have more clusters than surface ids can number.
  explicit Group(std::vector<Instance> instances);

  /// Ordered by object, with packs last; caps keep their order. Instances without faces are left out.
  const std::vector<Instance>& instances() const { return instances_; }
  /// Those that hold this object alone.
  std::span<const Instance> instancesOf(ObjectNumber object) const;
  /// All of an object, as instances of its own. What lies in packs is copied out.
  std::vector<Instance> partsOf(ObjectNumber object) const;
  Box boundsOf(ObjectNumber object) const;
  /// Points do not count.
  uint64_t faceCountOf(ObjectNumber object) const;
  bool holds(ObjectNumber object) const;
  /// An empty mask with room for all its objects.
  ObjectMask emptyMask() const { return ObjectMask(endObject_ - firstObject_, false, firstObject_); }

  /// The instances that are point clouds. They are not in the tree.
  std::span<const uint32_t> clouds() const { return clouds_; }
  /// The point cloud that stands for its small objects from afar, if it has one. See `makeCrowd`.
  std::optional<uint32_t> crowd() const { return crowd_; }
  /// For each node of the tree, a bit for each child that the crowd stands for wholly. Empty without a crowd.
  std::span<const uint16_t> crowdSlots() const { return crowdSlots_; }
  /// Its leaves are instances; its boxes lie about `origin`.
  std::span<const TreeNode> tree() const { return tree_; }
  const dvec3& origin() const { return origin_; }
  const Box& bounds() const { return bounds_; }
  const Derived& derived() const { return derived_; }

  // The clusters of all instances are numbered one after another.
  uint32_t clusterCount() const { return static_cast<uint32_t>(clusterOwners_.size()); }
  std::span<const uint32_t> firstClusters() const { return firstClusters_; }
  uint32_t firstCluster(uint32_t instance) const { return firstClusters_[instance]; }
  uint32_t clusterOwner(uint32_t cluster) const { return clusterOwners_[cluster]; }

 private:
  /// Where an object lies in a pack.
  struct Membership {
    ObjectNumber object;
    uint32_t instance, member;
  };

  std::span<const Membership> membershipsOf(ObjectNumber object) const;
  void indexObjects();
  bool markCrowd(uint32_t node);

  std::vector<Instance> instances_;
  std::vector<uint32_t> firstClusters_, clusterOwners_, clouds_;
  std::vector<Membership> memberships_;  ///< Ordered by object.
  ObjectNumber firstObject_ = 0, endObject_ = 0;
  std::optional<uint32_t> crowd_;
  std::vector<uint16_t> crowdSlots_;
  std::vector<TreeNode> tree_;
  dvec3 origin_{0};
  Box bounds_;
  Derived derived_;
};

}  // namespace scancast
