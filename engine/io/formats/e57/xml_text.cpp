#include "engine/io/formats/e57/xml_text.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/bytes.hpp"

namespace backsight::e57 {

/// Readers turn a string's text into a value only inside CDATA, which cannot hold its own end.
std::string string_xml(std::string_view name, std::string_view text) {
  std::string safe;
  for (const char c : valid_utf8(text)) {
    if (c == '>' && safe.ends_with("]]")) safe += "]]><![CDATA[";
    safe += static_cast<uint8_t>(c) < ' ' && c != '\n' ? ' ' : c;
  }
  return fmt::format("<{0} type=\"String\"><![CDATA[{1}]]></{0}>\n", name, safe);
}

std::string number_xml(std::string_view name, double value, bool is_whole) {
  return is_whole ? fmt::format("<{0} type=\"Integer\">{1}</{0}>\n", name, narrowed<int64_t>(value))
                  : fmt::format("<{0} type=\"Float\">{1}</{0}>\n", name, value);
}

std::string structure_xml(std::string_view name, std::string_view inner) {
  return inner.empty() ? "" : fmt::format("<{0} type=\"Structure\">\n{1}</{0}>\n", name, inner);
}

std::string pose_xml(const Pose& pose) {
  Eigen::Quaterniond turn(pose.linear());
  // Of the two quaternions for a rotation, the standard asks for this one.
  if (std::signbit(turn.w())) turn.coeffs() *= -1;
  const auto axes = [](const Eigen::Vector3d& values) {
    return number_xml("x", values.x()) + number_xml("y", values.y()) + number_xml("z", values.z());
  };
  return structure_xml("pose", structure_xml("rotation", number_xml("w", turn.w()) + axes(turn.vec())) +
                                   structure_xml("translation", axes(pose.translation())));
}

std::pair<uint64_t, uint64_t> blob_place(const PageReader& pages, const pugi::xml_node& blob) {
  const uint64_t start = to_logical(blob.attribute("fileOffset").as_ullong());
  const uint64_t length = blob.attribute("length").as_ullong();
  if (start > pages.logical_size() || length > pages.logical_size() - start)
    pages.file().fail("one of its photographs lies beyond its end");
  return {start + kBlobHeaderSize, length};
}

}  // namespace backsight::e57
