#pragma once

#include <filesystem>
#include <string>

namespace backsight {

// Which files Backsight has written, whatever their format. The record is an extended attribute of the file;
// where the file system has none, it is kept in the user's state folder. A record that is lost only costs a
// backup.

/// Notes that the file, as it is now, is an output of this kind.
void record_output(const std::filesystem::path& file, const std::string& kind);

/// Whether it was written as that kind, and has not changed since.
bool is_recorded_output(const std::filesystem::path& file, const std::string& kind);

}  // namespace backsight
