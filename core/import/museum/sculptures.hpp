// The museum's exhibits.
#pragma once

#include "core/import/museum/builder.hpp"

namespace scancast::museum {

// Each stands on the origin.
Assembly trefoilKnot(Builder& builder);
Assembly armillarySphere(Builder& builder);
Assembly moebiusBand(Builder& builder);
Assembly mengerSponge(Builder& builder);
Assembly twistedFlame(Builder& builder);
/// A slice through a shell: one polygon, with a hole for each chamber.
Assembly nautilus(Builder& builder);
/// `belly`, from 0 to 1, is how high its widest part lies.
Assembly vase(Builder& builder, double belly, Finish glaze);
/// See `symmetricPolyhedron`.
Assembly polyhedronOnStand(Builder& builder, std::initializer_list<dvec3> seeds, Finish finish);

/// Hangs from the origin.
Assembly mobile(Builder& builder);

}  // namespace scancast::museum
