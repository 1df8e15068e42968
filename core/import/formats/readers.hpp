// The reader of each format.
#pragma once

#include "core/import/context.hpp"

namespace scancast::importing {

/// Each reader takes the bytes of a file and fills `context.model`, or throws `Error`.
using Reader = void(std::string bytes, Context& context);

/// The same for formats of points, whose files may be larger than memory.
using ScanReader = void(const FileBytes& file, Context& context);

ScanReader readPly, readLas, readE57, readXyz;
Reader readObj, readGltf, readStl, readCityJson, readPdb, readMmcif;
Reader readFbx, readCollada, read3ds, read3mf, readIfc, readStep, readIges, readRhino;

}  // namespace scancast::importing
