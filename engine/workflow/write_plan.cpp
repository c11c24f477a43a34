#include "engine/workflow/write_plan.hpp"

#include <fmt/format.h>

#include "engine/io/atomic_file.hpp"
#include "engine/io/digest.hpp"
#include "engine/io/export/export.hpp"
#include "engine/io/provenance.hpp"
#include "engine/io/recordings/ros/bag_folder.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/odometry/sequence.hpp"

namespace backsight {
namespace {

std::filesystem::path resolved(const std::filesystem::path& file) {
  std::error_code error;
  const std::filesystem::path full = std::filesystem::absolute(file, error);
  const std::filesystem::path found = std::filesystem::weakly_canonical(full, error);
  return error ? full.lexically_normal() : found;
}

/// NAME.bak, or NAME.2.bak and so on, since an earlier backup may be the only copy of its file.
std::filesystem::path make_backup(const std::filesystem::path& file,
                                  const std::set<std::filesystem::path>& planned) {
  for (int number = 1;; ++number) {
    std::filesystem::path copy = file.string() + (number == 1 ? ".bak" : fmt::format(".{}.bak", number));
    std::error_code error;
    if (planned.contains(copy) || std::filesystem::exists(std::filesystem::symlink_status(copy, error)))
      continue;
    // A second name costs no space, and the file is never without its first.
    std::filesystem::create_hard_link(file, copy, error);
    if (error && error != std::errc::file_exists) std::filesystem::copy_file(file, copy, error);
    if (!error) return copy;
    if (error == std::errc::file_exists) continue;
    const std::string cause = error.message();
    std::filesystem::remove(copy, error);
    throw InputError(file, "it will not be replaced, since no copy of it can be kept: " + cause);
  }
}

bool hold_the_same(const std::filesystem::path& first, const std::filesystem::path& second) {
  std::error_code ignored;
  return std::filesystem::equivalent(first, second, ignored) ||
         (source_at(first).bytes == source_at(second).bytes && digest_of_file(first) != 0 &&
          digest_of_file(first) == digest_of_file(second));
}

}  // namespace

std::string WritePlan::Backup::text() const {
  return fmt::format("{}: the file that was there is kept as {}", file.string(), copy.filename().string());
}

WritePlan::WritePlan(const Project& project, ProjectOrigin origin)
    : origin_(std::move(origin)), backs_origin_up_(project.has_dropped_work) {
  for (const ProjectScan& scan : project.scans) protect({scan.file});
  protect(project.tables).protect({project.details.logo});
  if (const std::optional<ProjectRecording>& recording = project.recording) {
    protect(scan_files_in(recording->paths)).protect({recording->reference});
    if (recording->loaded) protect(recording->loaded->inputs());
  }
}

WritePlan& WritePlan::protect(const std::vector<std::filesystem::path>& inputs) {
  for (const std::filesystem::path& input : inputs) {
    if (input.empty()) continue;
    inputs_.insert(resolved(input));
    for (const std::filesystem::path& part : ros::parts_in(input)) inputs_.insert(resolved(part));
  }
  return *this;
}

void WritePlan::claim(const std::filesystem::path& file, bool is_project) {
  const std::filesystem::path name = resolved(file);
  // Also one that is missing just now, since its project would then find this output in its place.
  if (inputs_.contains(name) || (!is_project && is_origin(file)))
    throw InputError(file, "it is one of the input files and will not be overwritten; choose another name");
  if (!names_.insert(name).second)
    throw UsageError(file.string() + ": two outputs name the same file; choose another name for one");
}

bool WritePlan::is_origin(const std::filesystem::path& file) const {
  std::error_code ignored;
  return !origin_.file.empty() && std::filesystem::equivalent(file, origin_.file, ignored);
}

void WritePlan::check_project_in_the_way(const std::filesystem::path& file) const {
  if (is_origin(file) && origin_.digest != 0) {
    if (digest_of_file(file) != origin_.digest)
      throw InputError(file,
                       "the project has changed on disk since it was read, so it was not saved over; open it "
                       "again, or save under another name");
  } else if (is_newer_project(file)) {
    throw InputError(
        file, "it is a project of a newer Backsight, and will not be overwritten; choose another name");
  }
}

WritePlan& WritePlan::add(const std::vector<std::filesystem::path>& outputs, OutputKind kind) {
  constexpr std::array<const char*, 3> kRecordedAs = {"result", "simulated scan", ""};
  for (const std::filesystem::path& file : outputs) {
    if (file.empty()) continue;
    claim(file, false);
    // A file system may know an input by other names too, as in another case.
    std::error_code ignored;
    check_destination(file, std::filesystem::exists(file, ignored)
                                ? std::vector(inputs_.begin(), inputs_.end())
                                : std::vector<std::filesystem::path>());
    check_project_in_the_way(file);
    outputs_.push_back({file, kRecordedAs.at(static_cast<size_t>(kind))});
  }
  return *this;
}

WritePlan& WritePlan::reserve(const std::vector<std::filesystem::path>& outputs) {
  for (const std::filesystem::path& file : outputs) claim(file, false);
  return *this;
}

WritePlan& WritePlan::add_project(const std::filesystem::path& file, const std::string& job) {
  if (file.empty()) return *this;
  claim(file, true);
  check_destination(file, {inputs_.begin(), inputs_.end()});
  check_project_in_the_way(file);
  Digest work;
  work.add(job).add(origin_.file.string());
  for (const std::filesystem::path& input : inputs_)
    work.add(input.lexically_proximate(resolved(file).parent_path()).string() + '\n');
  // Work that has gone on in its own file cannot be made again by running one command.
  projects_.push_back(
      {file, job.empty() || is_origin(file) ? "" : fmt::format("project {:016x}", work.value())});
  return *this;
}

void WritePlan::replace(const std::vector<Output>& outputs, const std::function<void()>& write,
                        const OnBackup& on_backup) const {
  // Each output's time, unless it is an old output, whose record holds whether or not it is written again.
  std::vector<std::optional<std::filesystem::file_time_type>> before;
  std::vector<Backup> backups;
  const auto settle = [&] {
    for (size_t i = 0; i < before.size(); ++i) {
      const ScanSource now = source_at(outputs[i].file);
      std::error_code ignored;
      if (!outputs[i].kind.empty() && now.modified != before[i] && std::filesystem::exists(now.file, ignored))
        record_output(now.file, outputs[i].kind);
    }
    for (const Backup& backup : backups) {
      std::error_code ignored;
      if (hold_the_same(backup.file, backup.copy)) {
        std::filesystem::remove(backup.copy, ignored);
      } else {
        on_backup(backup);
      }
    }
  };
  try {
    for (const Output& output : outputs) check_project_in_the_way(output.file);
    for (const auto& [file, kind] : outputs) {
      std::error_code ignored;
      const ScanSource old = source_at(file);
      const bool is_old_output = !kind.empty() && is_recorded_output(file, kind);
      const bool is_own_project = is_origin(file) && origin_.digest != 0 && !backs_origin_up_;
      before.push_back(is_old_output ? std::nullopt : std::optional(old.modified));
      if (std::filesystem::is_regular_file(file, ignored) && old.bytes > 0 && !is_own_project &&
          !is_old_output)
        backups.push_back({file, make_backup(resolved(file), names_)});
    }
    write();
  } catch (...) {
    settle();
    throw;
  }
  settle();
}

void WritePlan::carry_out(const std::function<void()>& write, const OnBackup& on_backup) const {
  replace(outputs_, write, on_backup);
}

ProjectOrigin WritePlan::save(const Project& project, const OnBackup& on_backup) const {
  ProjectOrigin origin = origin_;
  for (const Output& output : projects_) {
    // Two runs must not both find it unchanged.
    const FolderLock lock(resolved(output.file));
    replace({output}, [&] { save_project(project, output.file); }, on_backup);
    origin = {std::filesystem::absolute(output.file).lexically_normal(), digest_of_file(output.file)};
  }
  return origin;
}

}  // namespace backsight
