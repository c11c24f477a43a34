#include "engine/io/provenance.hpp"

#include <fmt/format.h>
#include <sys/xattr.h>

#include <fstream>

#include "engine/core/installation.hpp"
#include "engine/io/digest.hpp"
#include "engine/io/scan_file.hpp"

namespace backsight {
namespace {

constexpr const char* kOutputAttribute = "user.backsight.output";

std::string output_record(const std::filesystem::path& file, const std::string& kind) {
  const ScanSource now = source_at(file);
  return fmt::format("{} {} {}", now.bytes, now.modified.time_since_epoch().count(), kind);
}

std::filesystem::path record_file_for(const std::filesystem::path& file) {
  std::error_code ignored;
  return user_folder("XDG_STATE_HOME", ".local/state") / "outputs" /
         fmt::format("{:016x}",
                     Digest().add(std::filesystem::weakly_canonical(file, ignored).string()).value());
}

}  // namespace

void record_output(const std::filesystem::path& file, const std::string& kind) {
  const std::string record = output_record(file, kind);
  if (::setxattr(file.c_str(), kOutputAttribute, record.data(), record.size(), 0) == 0) return;
  const std::filesystem::path record_file = record_file_for(file);
  std::error_code ignored;
  std::filesystem::create_directories(record_file.parent_path(), ignored);
  std::ofstream(record_file) << record << '\n';
}

bool is_recorded_output(const std::filesystem::path& file, const std::string& kind) {
  std::string record(256, '\0');
  if (const ssize_t size = ::getxattr(file.c_str(), kOutputAttribute, record.data(), record.size());
      size >= 0) {
    record.resize(size);
  } else {
    std::ifstream stream(record_file_for(file));
    if (!std::getline(stream, record)) return false;
  }
  return record == output_record(file, kind);
}

}  // namespace backsight
