#pragma once

#include <filesystem>

namespace backsight {

/// For a file or folder that is handed over in place of scans, and whose format is known but not read, throws
/// an `InputError` that says what it is and what to do. The ending tells.
void refuse_foreign_format(const std::filesystem::path& path);

}  // namespace backsight
