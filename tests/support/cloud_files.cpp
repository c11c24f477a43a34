#include "tests/support/cloud_files.hpp"

#include <fmt/format.h>

#include <fstream>

#include "engine/io/formats/e57/pages.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/scan_file.hpp"

namespace backsight::testing {

Contents read_valid(const std::filesystem::path& file, size_t scan, const ReadHints& hints) {
  const std::unique_ptr<ScanReader> reader = format_for_reading(file).open(file, hints);
  Contents contents{reader->scans().at(scan), {}, {}, {}};
  const auto gather = [&](PointBlock& block) {
    contents.records += block.records;
    for (size_t i = 0; i < block.positions.size(); ++i) {
      if (!block.positions[i].allFinite()) continue;
      contents.positions.push_back(block.positions[i]);
      for (size_t field = 0; field < block.attributes.size(); ++field)
        contents.attributes[contents.header.fields[field].name].push_back(block.attributes[field][i]);
    }
  };
  reader->read(scan, Attributes::kRead, gather, {});
  return contents;
}

std::string convert(const std::vector<std::filesystem::path>& inputs, const std::filesystem::path& output,
                    const Pose& pose, const ExportOptions& options) {
  ExportRequest request{{}, output, options};
  for (const std::filesystem::path& input : inputs) {
    const size_t count = format_for_reading(input).open(input)->scans().size();
    for (size_t scan = 0; scan < count; ++scan) request.scans.push_back({source_at(input, scan), pose});
  }
  const ExportPlan plan(request);
  plan.write();
  return fmt::format("{}", fmt::join(plan.losses(), " "));
}

double worst_gap(const std::vector<Eigen::Vector3d>& from, const std::vector<Eigen::Vector3d>& to,
                 const Pose& pose) {
  double worst = from.size() == to.size() ? 0 : std::numeric_limits<double>::infinity();
  for (size_t i = 0; i < std::min(from.size(), to.size()); ++i)
    worst = std::max(worst, (pose * from[i] - to[i]).norm());
  return worst;
}

void write_handmade_e57(const std::filesystem::path& file, const std::vector<HandmadeScan>& scans,
                        const std::vector<HandmadeImage>& images) {
  e57::PageWriter pages(file);
  std::string xml = "<e57Root type='Structure'><data3D type='Vector'>";
  for (const HandmadeScan& scan : scans) {
    std::string body = bytes_of(static_cast<uint16_t>(scan.streams.size()));
    for (const std::string& stream : scan.streams) body += bytes_of(static_cast<uint16_t>(stream.size()));
    for (const std::string& stream : scan.streams) body += stream;
    body.resize((body.size() + 3) / 4 * 4);
    const uint64_t start = pages.physical_offset();
    pages.write(bytes_of(uint64_t{1}, uint64_t{36 + body.size()},
                         e57::to_physical(e57::to_logical(start) + 32), uint64_t{0}, uint16_t{1},
                         static_cast<uint16_t>(body.size() + 3)) +
                body);
    xml += fmt::format(
        "<vectorChild type='Structure'>{}<points type='CompressedVector' fileOffset='{}' recordCount='{}'>"
        "<prototype type='Structure'>{}</prototype></points></vectorChild>",
        scan.more_xml, start, scan.records, scan.prototype);
  }
  xml += "</data3D><images2D type='Vector'>";
  for (HandmadeImage image : images) {
    image.xml.replace(
        image.xml.find("BLOB"), 4,
        fmt::format("type='Blob' fileOffset='{}' length='{}'", pages.physical_offset(), image.bytes.size()));
    image.bytes.resize((image.bytes.size() + 3) / 4 * 4);
    pages.write(bytes_of(uint64_t{0}, uint64_t{16 + image.bytes.size()}) + image.bytes);
    xml += "<vectorChild type='Structure'>" + image.xml + "</vectorChild>";
  }
  pages.finish(xml + "</images2D></e57Root>");
}

std::string ptx_scan(const Pose& file_from_scanner) {
  const auto column = [&](int i) {
    return fmt::format("{} {} {}", file_from_scanner(0, i), file_from_scanner(1, i), file_from_scanner(2, i));
  };
  std::string text = fmt::format("3\n4\n{3}\n{0}\n{1}\n{2}\n{0} 0\n{1} 0\n{2} 0\n{3} 1\n", column(0),
                                 column(1), column(2), column(3));
  for (int cell = 0; cell < 12; ++cell)
    text += cell == 1 ? "0 0 0 0.5 0 0 0 0 0 0\n"
                      : fmt::format("5 {} {} 0.25 {} 20 30 -1 0 0\n", cell / 4, cell % 4, cell);
  return text;
}

std::string contents_of(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  return {std::istreambuf_iterator<char>(stream), {}};
}

}  // namespace backsight::testing
