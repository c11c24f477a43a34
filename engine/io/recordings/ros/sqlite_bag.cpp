#include <fmt/format.h>
#include <sqlite3.h>

#include <mutex>

#include "engine/io/limits.hpp"
#include "engine/io/recordings/ros/bag.hpp"

namespace backsight::ros {
namespace {

/// A recorder that was killed leaves its last messages in a log beside the file. Without one, SQLite need not
/// make any file of its own there.
std::string address_of(const std::filesystem::path& file) {
  std::string address = "file:";
  for (const char byte : file.string()) address += fmt::format("%{:02x}", static_cast<uint8_t>(byte));
  std::error_code ignored;
  return address + (std::filesystem::exists(file.string() + "-wal", ignored) ? "" : "?immutable=1");
}

std::string column_bytes(sqlite3_stmt* row, int column) {
  const auto* const bytes = static_cast<const char*>(sqlite3_column_blob(row, column));
  return bytes == nullptr ? std::string() : std::string(bytes, sqlite3_column_bytes(row, column));
}

class SqliteBag : public Bag {
 public:
  SqliteBag(const std::filesystem::path& file, const Progress& progress) {
    sqlite3* opened = nullptr;
    sqlite3_open_v2(address_of(file).c_str(), &opened, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
    database_.reset(opened);
    if (!database_) throw std::bad_alloc();
    // A file's own views and functions are not run.
    for (const int option : {SQLITE_DBCONFIG_ENABLE_VIEW, SQLITE_DBCONFIG_TRUSTED_SCHEMA})
      sqlite3_db_config(opened, option, 0, nullptr);
    // It lets SQLite open a file that is shorter than its header says.
    sqlite3_db_config(opened, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, nullptr);
    sqlite3_limit(opened, SQLITE_LIMIT_LENGTH, kMostChunkBytes);
    if (!each_row("SELECT id, name, type, serialization_format FROM topics", [&](sqlite3_stmt* row) {
          connections[sqlite3_column_int64(row, 0)] = {
              column_bytes(row, 1), column_bytes(row, 2), column_bytes(row, 3) == "cdr", {}};
        }))
      throw InputError(fmt::format("it is not a ROS 2 bag ({})", sqlite3_errmsg(opened)));
    size_t count = 0;
    if (!each_row("SELECT topic_id, timestamp, rowid FROM messages", [&](sqlite3_stmt* row) {
          progress.throw_if_cancelled();
          ++count;
          connections[sqlite3_column_int64(row, 0)].messages.push_back(
              {static_cast<uint64_t>(sqlite3_column_int64(row, 1)), 0,
               static_cast<uint64_t>(sqlite3_column_int64(row, 2))});
        }))
      faults.push_back(fmt::format("it breaks off after {} messages, and is read up to there ({})", count,
                                   sqlite3_errmsg(opened)));
  }

  std::string message(const MessagePlace& place) const override {
    const std::scoped_lock lock(mutex_);
    std::string bytes;
    if (!each_row(
            fmt::format("SELECT data FROM messages WHERE rowid = {}", static_cast<int64_t>(place.offset)),
            [&](sqlite3_stmt* row) { bytes = column_bytes(row, 0); }))
      throw InputError(sqlite3_errmsg(database_.get()));
    return bytes;
  }

 private:
  /// False after an error.
  bool each_row(const std::string& query, const std::function<void(sqlite3_stmt*)>& take) const {
    sqlite3_stmt* prepared = nullptr;
    if (sqlite3_prepare_v2(database_.get(), query.c_str(), -1, &prepared, nullptr) != SQLITE_OK) return false;
    const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)> statement(prepared, sqlite3_finalize);
    int outcome = sqlite3_step(prepared);
    for (; outcome == SQLITE_ROW; outcome = sqlite3_step(prepared)) take(prepared);
    return outcome == SQLITE_DONE;
  }

  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> database_{nullptr, sqlite3_close};
  mutable std::mutex mutex_;
};

}  // namespace

std::unique_ptr<Bag> open_sqlite_bag(const std::filesystem::path& file, const Progress& progress) {
  return std::make_unique<SqliteBag>(file, progress);
}

}  // namespace backsight::ros
