#include "core/visibility/band.hpp"

#include <cstring>

namespace scancast {

void Band::reset(int newLeft, int newTop, int width) {
  left = newLeft;
  top = newTop;
  columns.resize(width);
  std::memset(columns.data(), 0, columns.size() * sizeof(Column));
  firstFragments.assign(width, 0);
  fragments.resize(1);
}

}  // namespace scancast
