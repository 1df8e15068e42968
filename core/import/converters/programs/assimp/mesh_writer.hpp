// Translates one of Assimp's meshes into a record.
#pragma once

#include <assimp/mesh.h>

#include <cstdint>

namespace scancast::importing {

/// Returns the record's number. A face that is a chain of closed rings becomes a polygon with holes.
uint32_t writeMesh(const aiMesh& source);

}  // namespace scancast::importing
