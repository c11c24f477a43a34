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
    /// A column that came after a release stands at the end of the CSV, so that the others keep their places.
    bool is_later = false;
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
