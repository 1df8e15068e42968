// A 3D vector in one vector register, for work that is done face by face. Every processor has such registers, so this
// needs no choice of an instruction set.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>

#include "core/geometry/vectors.hpp"

namespace scancast::packed {

/// X, y, z and a lane that does not count.
using Vector [[gnu::vector_size(16)]] = float;

inline Vector pack(const vec3& value) {
  return Vector{value.x, value.y, value.z, 0};
}

inline Vector pack(const std::array<int16_t, 3>& value) {
  using Integers [[gnu::vector_size(16)]] = int32_t;
  return __builtin_convertvector((Integers{value[0], value[1], value[2], 0}), Vector);
}

inline void unpack(Vector value, vec3& into) {
  std::memcpy(&into.x, &value, 2 * sizeof(float));
  into.z = value[2];
}

/// One lane's value in all lanes.
template <int kLane>
Vector spread(Vector value) {
  return __builtin_shufflevector(value, value, kLane, kLane, kLane, kLane);
}

/// In all lanes.
inline Vector dot(Vector a, Vector b) {
  const Vector products = a * b;
  return spread<0>(products) + spread<1>(products) + spread<2>(products);
}

inline Vector cross(Vector a, Vector b) {
  const auto next = [](Vector value) { return __builtin_shufflevector(value, value, 1, 2, 0, 3); };
  return next(a * next(b) - next(a) * b);
}

struct Matrix {
  Vector columns[3];

  Matrix() = default;
  explicit Matrix(const dmat3& matrix) : columns{pack(matrix[0]), pack(matrix[1]), pack(matrix[2])} {}
  Vector operator*(Vector value) const {
    return columns[0] * spread<0>(value) + columns[1] * spread<1>(value) + columns[2] * spread<2>(value);
  }
};

}  // namespace scancast::packed
