// The museum's columns, seats, plants, cases, lamps and frames.
#pragma once

#include "core/import/museum/builder.hpp"
#include "core/import/museum/pictures.hpp"

namespace scancast::museum {

// Each stands on the origin.
Assembly column(Builder& builder, double height, Finish shaft);
Assembly bench(Builder& builder);
Assembly pottedPalm(Builder& builder);
Assembly tree(Builder& builder);
Assembly pedestal(Builder& builder, double radius, double height);
/// What it shows stands at `kCaseShelf`.
Assembly glassCase(Builder& builder);
constexpr double kCaseShelf = 1.0;
/// Rings and a many-petalled rose of marble, to lie in a floor.
Assembly floorRose(Builder& builder, double radius);

/// Hangs from the origin.
Assembly pendantLamp(Builder& builder, double drop);
/// A handrail on balusters, along points of the floor that are a baluster apart.
Assembly balustrade(Builder& builder, const std::vector<dvec3>& path);

/// Hangs a framed picture about the origin of `place`, facing its +z.
void hangPicture(Builder& builder, Picture picture, double height, const dmat4& place);

}  // namespace scancast::museum
