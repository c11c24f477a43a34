#include "app/cli/command.hpp"

#include <fmt/format.h>

namespace backsight {

void tell(const std::string& message) {
  fmt::print(stderr, "backsight-cli: {}\n", message);
}

void list_backup(const WritePlan::Backup& backup, Json& answer) {
  answer["backups"].push_back({{"file", backup.file.string()}, {"copy", backup.copy.string()}});
}

WritePlan::OnBackup report_backups_in(Json& answer) {
  return [&answer](const WritePlan::Backup& backup) {
    tell(backup.text());
    list_backup(backup, answer);
  };
}

ExitStatus status_of(Verdict verdict) {
  if (verdict == Verdict::kAligned) return ExitStatus::kDone;
  return verdict == Verdict::kDoubtful ? ExitStatus::kDoubtful : ExitStatus::kFailed;
}

}  // namespace backsight
