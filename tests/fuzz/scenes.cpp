#include "tests/fuzz/readers.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace scancast::importing;
  return fuzzReaders({readGltf, readCityJson}, data, size);
}
