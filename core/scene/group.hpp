// Instances of meshes, and the group that holds many of them under one tree of boxes.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/scene/derived.hpp"
#include "core/scene/material.hpp"
#include "core/scene/mesh.hpp"

namespace scancast {

/// Numbers a thing that users can select. A model's objects count from 0.
using ObjectNumber = uint32_t;

/// A mesh placed in the world.
struct Instance {
  std::shared_ptr<const Mesh> mesh;
  std::shared_ptr<const Material> material;
  dmat4 toWorld{1};  ///< From the mesh's floats, so it includes `mesh->origin`.
  ObjectNumber object = 0;

  Box bounds() const { return mesh->bounds.transformed(toWorld); }
  /// Whether `toWorld` turns counter-clockwise faces clockwise.
  bool mirrored() const;
};

/// Instances under one tree. Immutable, and shared between snapshots of a scene.
class Group {
 public:
  /// Throws `Error` if they have more clusters than surface ids can number.
  explicit Group(std::vector<Instance> instances);

  /// Ordered by object. Instances without faces are left out.
  const std::vector<Instance>& instances() const { return instances_; }
  std::span<const Instance> instancesOf(ObjectNumber object) const;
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
  std::vector<Instance> instances_;
  std::vector<uint32_t> firstClusters_, clusterOwners_;
  std::vector<TreeNode> tree_;
  dvec3 origin_{0};
  Box bounds_;
  Derived derived_;
};

}  // namespace scancast
