#pragma once

#include "engine/method/explanation.hpp"
#include "engine/report/table.hpp"

namespace backsight {

// The parts of a report that stands alone. Arguments are plain text unless they are named html.

std::string escaped(std::string_view text);
/// Of the bytes of a PNG or a JPEG.
std::string image_html(std::string_view image, std::string_view description);
std::string table_html(const Table& table);
std::string plot_svg(const Plot& plot);
std::string html_page(std::string_view title, std::string_view body_html);

}  // namespace backsight
