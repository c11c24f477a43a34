#pragma once

#include <optional>
#include <string>
#include <vector>

namespace backsight {

/// What the window, the terminal, CSV and HTML all show.
struct Table {
  struct Column {
    /// For CSV, with the unit of its numbers; lengths are in file units.
    std::string key;
    std::string label;
  };
  struct Entry {
    std::string text{};
    /// For sorting and CSV. Absent for words, and where there is no value.
    std::optional<double> number{};
  };

  std::vector<Column> columns;
  std::vector<std::vector<Entry>> rows;
};

}  // namespace backsight
