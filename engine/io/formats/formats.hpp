#pragma once

#include "engine/io/formats/output_file.hpp"

namespace backsight {

/// What a reader is given.
struct Opening {
  const std::filesystem::path& path;
  const ReadHints& hints;
  const Progress& progress;
};

struct Format {
  std::string name;
  /// Lower case, with the dot.
  std::vector<std::string> endings;
  std::unique_ptr<ScanReader> (*reader)(const Opening&) = nullptr;
  /// Null where the format is only read.
  const OutputFormat* output = nullptr;

  std::unique_ptr<ScanReader> open(const std::filesystem::path& path, const ReadHints& hints = {},
                                   const Progress& progress = {}) const {
    return reader({path, hints, progress});
  }
};

const std::vector<Format>& formats();

/// By the file's ending; null if it is not known.
const Format* find_format(const std::filesystem::path& path);
/// These list the known endings instead.
const Format& format_for_reading(const std::filesystem::path& path);
const Format& format_for_writing(const std::filesystem::path& path);

std::unique_ptr<ScanReader> open_e57(const Opening& opening);
std::unique_ptr<ScanReader> open_las(const Opening& opening);
std::unique_ptr<ScanReader> open_ptx(const Opening& opening);
std::unique_ptr<ScanReader> open_ply(const Opening& opening);
std::unique_ptr<ScanReader> open_pcd(const Opening& opening);
std::unique_ptr<ScanReader> open_obj(const Opening& opening);
std::unique_ptr<ScanReader> open_stl(const Opening& opening);
std::unique_ptr<ScanReader> open_gltf(const Opening& opening);
std::unique_ptr<ScanReader> open_text_table(const Opening& opening);
std::unique_ptr<ScanReader> open_carmen(const Opening& opening);
std::unique_ptr<ScanReader> open_ouster(const Opening& opening);
std::unique_ptr<ScanReader> open_ros_bag(const Opening& opening);
std::unique_ptr<ScanReader> open_image(const Opening& opening);
std::unique_ptr<ScanReader> open_kitti(const Opening& opening);
std::unique_ptr<ScanReader> open_nuscenes(const Opening& opening);

extern const OutputFormat kE57Output;
extern const OutputFormat kLasOutput;
extern const OutputFormat kLazOutput;
extern const OutputFormat kPtxOutput;
extern const OutputFormat kPlyOutput;
extern const OutputFormat kPcdOutput;
extern const OutputFormat kPtsOutput;
extern const OutputFormat kTextOutput;

/// PLY alone needs to know nothing of its points beforehand.
std::unique_ptr<ScanWriter> create_ply(const std::filesystem::path& path, const ScanHeader& header);
/// For files that only Backsight reads: it keeps 64-bit integers, which standard PLY has not.
std::unique_ptr<ScanWriter> create_wide_ply(const std::filesystem::path& path, const ScanHeader& header);

}  // namespace backsight
