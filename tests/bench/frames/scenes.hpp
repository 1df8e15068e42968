// The generated scenes and the walks of the frame benchmark.
#pragma once

#include <filesystem>
#include <vector>

#include "core/scene/model.hpp"

namespace scancast::bench {

using Walk = std::vector<Pose>;

/// Reads a JSON list of {eye, target, up, fov}.
Walk readWalk(const std::filesystem::path& path);
/// Turns once round on the spot.
Walk lookAround(const Pose& start);
/// Circles above a scene with all of it in view.
Walk circleAbove(const Scene& scene);

/// One closed mesh of about that many triangles.
ModelData makeRing(uint32_t faces);
/// A ball of atoms as close as a protein's, each an instance of one sphere of 80 faces.
ModelData makeMolecule(int atoms);
/// Sets copies beside a model, in rows of four. They share no geometry.
ModelData copyModel(ModelData model, int copies);

}  // namespace scancast::bench
