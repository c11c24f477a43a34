#pragma once

#include <pugixml.hpp>

#include "engine/geometry/pose.hpp"
#include "engine/io/formats/e57/pages.hpp"

namespace backsight::e57 {

// Elements of the XML section.

inline constexpr uint64_t kBlobHeaderSize = 16;
/// In the order of `Photograph::Projection`.
inline constexpr std::array kProjections = {"pinholeRepresentation", "sphericalRepresentation",
                                            "cylindricalRepresentation"};

std::string string_xml(std::string_view name, std::string_view text);
std::string number_xml(std::string_view name, double value, bool is_whole = false);
/// Empty if `inner` is.
std::string structure_xml(std::string_view name, std::string_view inner);
std::string pose_xml(const Pose& pose);

/// The logical offset and the length of a blob's bytes.
std::pair<uint64_t, uint64_t> blob_place(const PageReader& pages, const pugi::xml_node& blob);

}  // namespace backsight::e57
