#include "core/visibility/sbuffer/kernels/kernels.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/visibility/sbuffer/kernels/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// Highway compiles this file once for each target, and with it these parts. Each builds on those before it.
#include "core/visibility/sbuffer/kernels/lanes-inl.hpp"

#include "core/visibility/sbuffer/kernels/cull-inl.hpp"
#include "core/visibility/sbuffer/kernels/set_up-inl.hpp"
#include "core/visibility/sbuffer/kernels/store-inl.hpp"

#include "core/visibility/sbuffer/kernels/fill-inl.hpp"
#include "core/visibility/sbuffer/kernels/points-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE {

const Kernels* visibilityKernelTable() {
  using namespace sbuffer;
  static constexpr Kernels kTable{projectBoxes,    inBand,         boxShows,      projectVertices,
                                  selectTriangles, setUpTriangles, fillTriangles, fillBetween,
                                  fillToggles,     pruneFragments, setUpPoints,   fillPoints};
  return &kTable;
}

}  // namespace scancast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scancast {

HWY_EXPORT(visibilityKernelTable);

const Kernels& visibilityKernels() {
  return *HWY_DYNAMIC_DISPATCH(visibilityKernelTable)();
}

}  // namespace scancast
#endif
