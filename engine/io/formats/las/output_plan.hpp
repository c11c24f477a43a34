#pragma once

#include "engine/io/formats/las/header.hpp"
#include "engine/io/formats/output_file.hpp"

namespace backsight {

/// Whether the points of both can go into one file as they are.
bool have_same_records(const LasHeader& first, const LasHeader& second);

/// Whether the file's points will be its source's own records, with new coordinates.
bool copies_las_records(const OutputFile& file);

/// Chooses version, point format, scale, offset and records, and leaves them in `file.frame`.
void fit_las(OutputFile& file, Losses& losses);

}  // namespace backsight
