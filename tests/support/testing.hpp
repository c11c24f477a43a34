#pragma once

#include <QTemporaryDir>
#include <QTest>

#include "engine/core/random.hpp"
#include "engine/pipeline/pair_run.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"
#include "tests/support/runner.hpp"

/// Like QVERIFY, with both numbers in the message.
#define VERIFY_BELOW(value, limit)                                            \
  QVERIFY2((value) < (limit), qPrintable(QStringLiteral("%1 is not below %2") \
                                             .arg(static_cast<double>(value)) \
                                             .arg(static_cast<double>(limit))))
#define VERIFY_NEAR(value, expected, tolerance) VERIFY_BELOW(std::abs((value) - (expected)), tolerance)
#define VERIFY_CONTAINS(text, part) \
  QVERIFY2(std::string(text).find(part) != std::string::npos, std::string(text).c_str())
#define VERIFY_VERDICT(result, expected) \
  QVERIFY2((result).judgement.verdict == (expected), backsight::testing::verdict_text(result).c_str())
#define SKIP_WITHOUT_SHARED_DATA()                                            \
  if (!std::filesystem::exists(backsight::testing::shared_folder() / "data")) \
  QSKIP("no real scans: set BACKSIGHT_SHARED to their folder")

namespace backsight::testing {

/// BACKSIGHT_SHARED, or `shared` beside the checkout.
std::filesystem::path shared_folder();

const PluginRegistry& plugins();

struct TestPair {
  ScanPtr source;
  ScanPtr target;
  /// `target_from_source`.
  Pose truth = Pose::Identity();
};

/// The second station of a simulated site onto its first.
TestPair simulated_pair(const std::string& site, uint64_t seed, size_t rays = 120'000,
                        double miscalibration = 0);

ScanPtr scan_of(Points points);
/// The same surfaces in other file coordinates, with no scanner position stated.
ScanPtr moved_scan(const Scan& scan, const Pose& new_from_old, float scale = 1);
Pose random_pose(Random& random, double most_degrees, double most_shift);
Points random_points(Random& random, size_t count, float half_size);

PairResult run_method(const std::string& id, const TestPair& pair, const Settings& settings = {},
                      const Pose& start = Pose::Identity());
/// Infinite without a pose.
PoseError error_of(const PairResult& result);
bool has_reason(const PairResult& result, const std::string& code);
std::string verdict_text(const PairResult& result);

/// The message of the exception that `action` throws, or "no error".
std::string error_from(const std::function<void()>& action);

/// A folder that goes with the test.
class Scratch {
 public:
  std::filesystem::path operator/(const std::string& name) const { return folder() / name; }
  std::filesystem::path folder() const { return directory_.path().toStdString(); }
  std::filesystem::path write(const std::string& name, std::string_view bytes) const;
  std::string read(const std::string& name) const;
  size_t file_count() const;

 private:
  QTemporaryDir directory_;
};

}  // namespace backsight::testing
