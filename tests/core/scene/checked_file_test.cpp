#include "core/scene/cache/checked_file.hpp"

#include <gtest/gtest.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <memory>

namespace scancast {
namespace {

/// A file with structure before and after three pieces of bulk.
class CheckedFile : public testing::Test {
 protected:
  static constexpr off_t kStructure = 100, kBulk = 3 << 20;

  CheckedFile() {
    CheckedFileWriter writer(file.get());
    writer.write(std::vector<std::byte>(kStructure));
    writer.write(std::vector<std::byte>(kBulk), FileContent::Bulk);
    writer.write(std::vector<std::byte>(kStructure));
    EXPECT_TRUE(writer.finish());
    fstat(descriptor, &written);
  }

  void flip(off_t offset) const {
    uint8_t byte = 0;
    ASSERT_EQ(pread(descriptor, &byte, 1, offset), 1);
    byte ^= 1;
    ASSERT_EQ(pwrite(descriptor, &byte, 1, offset), 1);
  }
  /// As a failing disk would, which leaves the file's time alone.
  void flipUnseen(off_t offset) const {
    flip(offset);
    futimens(descriptor, std::array{written.st_atim, written.st_mtim}.data());
  }
  bool isIntact(uint64_t sampleBytes) const {
    std::vector<std::byte> bytes(written.st_size);
    EXPECT_EQ(pread(descriptor, bytes.data(), bytes.size(), 0), written.st_size);
    return isIntactFile(descriptor, bytes, sampleBytes);
  }

  std::unique_ptr<FILE, int (*)(FILE*)> file{std::tmpfile(), std::fclose};
  int descriptor = fileno(file.get());
  struct stat written {};
};

TEST_F(CheckedFile, ReadsOnlyASampleOfUntouchedBulk) {
  flipUnseen(kStructure + kBulk / 2);
  EXPECT_TRUE(isIntact(0));
  EXPECT_FALSE(isIntact(kBulk));
}

TEST_F(CheckedFile, NoticesAWriteToItsBulk) {
  flip(kStructure + kBulk / 2);
  EXPECT_FALSE(isIntact(0));
  EXPECT_FALSE(isIntact(0));
}

TEST_F(CheckedFile, AlwaysChecksItsStructureAndItsTable) {
  for (off_t offset = 0; offset < written.st_size; offset += offset == kStructure - 1 ? kBulk + 1 : 9) {
    flipUnseen(offset);
    EXPECT_FALSE(isIntact(0)) << offset;
    flipUnseen(offset);
  }
  EXPECT_TRUE(isIntact(kBulk));
}

TEST_F(CheckedFile, IsTrustedAgainOnceACopyWasCheckedWhole) {
  futimens(descriptor, nullptr);
  EXPECT_TRUE(isIntact(0));
  struct stat checked {};
  fstat(descriptor, &checked);
  EXPECT_EQ(checked.st_mtim.tv_sec, written.st_mtim.tv_sec);
}

}  // namespace
}  // namespace scancast
