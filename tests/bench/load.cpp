// Loads and thins one file as the programs do, for `./dev bench files`.

#include <fmt/format.h>

#include "engine/core/allocator.hpp"
#include "engine/io/scan_file.hpp"

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): a benchmark may as well end there
  backsight::keep_freed_memory();
  if (argc != 2) return 2;
  const backsight::ScanPtr scan = backsight::load_scan(argv[1]);
  fmt::print("{} {}\n", scan->file_points, scan->points.size());
  return 0;
}
