#pragma once

#include <map>

#include "engine/io/export/export.hpp"

namespace backsight::testing {

/// The valid points of one scan of a file.
struct Contents {
  ScanHeader header;
  std::vector<Eigen::Vector3d> positions;
  std::map<std::string, std::vector<double>> attributes;
  std::string records;
};

Contents read_valid(const std::filesystem::path& file, size_t scan = 0, const ReadHints& hints = {});

/// Exports all scans of `inputs`, and returns what was said beforehand.
std::string convert(const std::vector<std::filesystem::path>& inputs, const std::filesystem::path& output,
                    const Pose& pose = Pose::Identity(), const ExportOptions& options = {});

/// The farthest that a point of one list lies from its partner, by `pose`; infinite if their lengths differ.
double worst_gap(const std::vector<Eigen::Vector3d>& from, const std::vector<Eigen::Vector3d>& to,
                 const Pose& pose = Pose::Identity());

/// One scan of an E57 file, put together by the standard's layout and not by our writer.
struct HandmadeScan {
  /// Elements of the prototype, with ' for ".
  std::string prototype;
  uint64_t records = 0;
  std::vector<std::string> streams{};
  std::string more_xml{};
};

/// An entry of `images2D`. BLOB in its XML stands for the attributes that lead to its bytes.
struct HandmadeImage {
  std::string xml;
  std::string bytes;
};

void write_handmade_e57(const std::filesystem::path& file, const std::vector<HandmadeScan>& scans,
                        const std::vector<HandmadeImage>& images = {});

/// A PTX scan of 3 columns and 4 rows, with a hole in its second cell.
std::string ptx_scan(const Pose& file_from_scanner);

std::string contents_of(const std::filesystem::path& file);

template <class... Numbers>
std::string bytes_of(Numbers... numbers) {
  return (std::string(reinterpret_cast<const char*>(&numbers), sizeof(numbers)) + ...);
}

}  // namespace backsight::testing
