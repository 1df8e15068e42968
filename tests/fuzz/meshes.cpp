#include "tests/fuzz/readers.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace scancast::importing;
  return fuzzReaders({readObj, readStl, fromBytes<readPly>, fromBytes<readXyz>, fromBytes<readLas>, fromBytes<readE57>},
                     data, size);
}
