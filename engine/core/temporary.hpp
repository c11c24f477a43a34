#pragma once

#include <filesystem>

namespace backsight {

/// A private folder that goes, with all in it, when this does.
class TemporaryFolder {
 public:
  /// By default below TMPDIR, or else /var/tmp: /tmp is often memory, and scans are large.
  explicit TemporaryFolder(std::filesystem::path parent = {});
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

}  // namespace backsight
