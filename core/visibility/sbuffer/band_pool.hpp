// Storage for records that last until the sweep has passed their last row.
#pragma once

#include <memory>
#include <vector>

#include "core/visibility/sbuffer/prefetch.hpp"

namespace scancast {

/// Lends records until the sweep has passed a given row. They are reused as they were left, with their capacity.
template <class Record>
class BandPool {
 public:
  /// The record that `lend` will give next, to be filled before it is known whether it is needed.
  Record& next() {
    if (free_.empty()) free_.push_back(owned_.emplace_back(std::make_unique<Record>()).get());
    return *free_.back();
  }
  Record& lend(int bottom) {
    Record& record = next();
    free_.pop_back();
    if (!free_.empty()) prefetch(free_.back(), sizeof(Record));
    lent_.push_back({&record, bottom});
    return record;
  }
  /// Takes back those whose bottom is at or above `row`.
  void reclaim(int row) {
    // Without branches, which could not be foreseen.
    size_t kept = 0, freed = free_.size();
    free_.resize(freed + lent_.size());
    for (const Loan loan : lent_) {
      free_[freed] = loan.record;
      lent_[kept] = loan;
      freed += loan.bottom <= row;
      kept += loan.bottom > row;
    }
    free_.resize(freed);
    lent_.resize(kept);
  }

 private:
  struct Loan {
    Record* record;
    int bottom;
  };

  std::vector<std::unique_ptr<Record>> owned_;
  std::vector<Record*> free_;
  std::vector<Loan> lent_;
};

}  // namespace scancast
