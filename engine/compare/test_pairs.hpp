#pragma once

#include "engine/compare/pair_table.hpp"
#include "engine/method/description.hpp"

namespace backsight {

/// The defaults are those of Osipov et al.'s synthetic test.
struct TestPairOptions {
  int count = 10;
  int points = 10'000;
  double overlap = 0.7;
  double max_degrees = 90;
  double max_shift = 0.5;
  int seed = 1;
};

const Description<TestPairOptions>& test_pair_description();

/// What `write_test_pairs` writes: each pair's source and target, then the tables.
std::vector<std::filesystem::path> test_pair_files(const TestPairOptions& options,
                                                   const std::filesystem::path& folder);

/// Cuts pairs of overlapping parts from one scan. The two parts of a pair share no point, and the source is
/// moved by a known random pose. Writes them into `folder` with their table, which it returns.
PairTable write_test_pairs(const Scan& scan, const TestPairOptions& options,
                           const std::filesystem::path& folder, const Progress& progress = {});

}  // namespace backsight
