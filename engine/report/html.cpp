#include "engine/report/html.hpp"

#include <fmt/format.h>

#include "engine/report/picture.hpp"

namespace backsight {
namespace {

constexpr const char* kReportStyle = R"(
body { font: 15px/1.45 system-ui, sans-serif; color: #1d2026; margin: 2em auto; padding: 0 1.5em; max-width: 1500px; }
h2 { margin-top: 1.6em; }
h2, h3, .lead { break-after: avoid; }
.wide { overflow-x: auto; }
table { border-collapse: collapse; font-size: 13px; }
th, .word, .number { white-space: nowrap; }
.facts { font-size: 15px; }
.plan svg { max-width: 100%; height: auto; font-size: 12px; }
img[alt=Logo] { float: right; max-height: 80px; max-width: 280px; margin-top: -4em; }
pre { margin: 0; }
th, td { padding: 4px 9px; border-bottom: 1px solid #d5d8de; }
th { background: #eff0f3; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.gallery { display: flex; flex-wrap: wrap; gap: 12px; align-items: flex-start; }
figure { margin: 0; width: 360px; font-size: 13px; overflow-wrap: anywhere; break-inside: avoid; }
img { display: block; border-radius: 4px; }
svg { font-size: 11px; }
.aligned { color: #1d7a37; } .doubtful { color: #a86400; } .failed { color: #c02828; }
)";

std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (size_t at = 0; at < bytes.size(); at += 3) {
    const std::string_view group = bytes.substr(at, 3);
    uint32_t bits = 0;
    for (size_t i = 0; i < group.size(); ++i)
      bits |= static_cast<uint32_t>(static_cast<uint8_t>(group[i])) << (16 - 8 * i);
    for (size_t i = 0; i < 4; ++i) text += i <= group.size() ? kDigits[bits >> (18 - 6 * i) & 63U] : '=';
  }
  return text;
}

}  // namespace

std::string escaped(std::string_view text) {
  constexpr std::string_view kSpecial = "&<>\"'";
  std::string html;
  for (const char c : text)
    html += kSpecial.find(c) == std::string_view::npos ? std::string(1, c)
                                                       : fmt::format("&#{};", static_cast<int>(c));
  return html;
}

std::string image_html(std::string_view image, std::string_view description) {
  return fmt::format(R"(<img alt="{}" src="data:image/{};base64,{}">)", escaped(description),
                     image.starts_with("\xFF\xD8") ? "jpeg" : "png", base64(image));
}

std::string table_html(const Table& table) {
  constexpr size_t kLongestWord = 24;
  std::string html = "<div class=\"wide\"><table>\n<thead><tr>";
  for (size_t i = 0; i < table.columns.size(); ++i) {
    const bool has_numbers = std::any_of(table.rows.begin(), table.rows.end(),
                                         [i](const auto& row) { return row[i].number.has_value(); });
    html += fmt::format("<th align=\"{}\">{}</th>", has_numbers ? "right" : "left",
                        escaped(table.columns[i].label));
  }
  html += "</tr></thead>\n";
  for (const std::vector<Table::Entry>& row : table.rows) {
    html += "<tr>";
    for (size_t i = 0; i < row.size(); ++i) {
      std::string text = escaped(row[i].text);
      const std::string& key = table.columns[i].key;
      if (key == "verdict") text = fmt::format("<span class=\"{0}\">{0}</span>", text);
      if ((key == "tolerance" || key == "standing") &&
          (text == "OVER" || text == "SET ASIDE" || text == "SUSPECT"))
        text = fmt::format("<b class=\"failed\">{}</b>", text);
      if (key == "matrix") text = "<pre>" + text + "</pre>";
      html += row[i].number ? R"(<td class="number" align="right">)"
                            : (row[i].text.size() > kLongestWord ? "<td>" : R"(<td class="word">)");
      html += text + "</td>";
    }
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

std::string plot_svg(const Plot& plot) {
  constexpr double kLeft = 66;
  constexpr double kTop = 28;
  constexpr double kWidth = 272;
  constexpr double kHeight = 170;
  Eigen::AlignedBox2d range;
  for (const Plot::Series& series : plot.series) {
    for (size_t i = 0; i < series.x.size(); ++i)
      range.extend(Eigen::Vector2d(series.x[i], series.y[i])).extend(Eigen::Vector2d(series.x[i], 0));
  }
  if (range.isEmpty()) return {};
  const Eigen::Vector2d sizes = (range.sizes().array() > 0).select(range.sizes(), 1);
  const auto text = [](double x, double y, const char* anchor, std::string_view words,
                       std::string_view more = "") {
    return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" {}>{}</text>)", x, y, anchor, more,
                       escaped(words));
  };

  std::string svg = fmt::format(R"(<svg width="360" height="{}" role="img">)", 246 + 15 * plot.series.size());
  svg += text(kLeft + kWidth / 2, 15, "middle", plot.title, R"(font-weight="bold" font-size="13")") +
         text(kLeft + kWidth / 2, kTop + kHeight + 32, "middle", plot.x_label);
  svg += text(-kTop - kHeight / 2, 11, "middle", plot.y_label, "transform=\"rotate(-90)\"");
  for (const double share : {0.0, 0.25, 0.5, 0.75, 1.0}) {
    const double x = kLeft + share * kWidth;
    const double y = kTop + (1 - share) * kHeight;
    svg +=
        fmt::format(R"(<path stroke="#d5d8de" d="M{} {}h{}M{} {}v{}"/>)", kLeft, y, kWidth, x, kTop, kHeight);
    svg += text(kLeft - 5, y + 4, "end", fmt::format("{:.3g}", range.min().y() + share * sizes.y()));
    svg += text(x, kTop + kHeight + 15, "middle", fmt::format("{:.3g}", range.min().x() + share * sizes.x()));
  }
  for (size_t line = 0; line < plot.series.size(); ++line) {
    const Plot::Series& series = plot.series[line];
    const std::string colour = fmt::format("#{:06x}", kSeriesColours.at(line % kSeriesColours.size()));
    std::string points;
    for (size_t i = 0; i < series.x.size(); ++i) {
      const double x = kLeft + kWidth * (series.x[i] - range.min().x()) / sizes.x();
      const double y = kTop + kHeight * (1 - (series.y[i] - range.min().y()) / sizes.y());
      points += fmt::format("{:.1f},{:.1f} ", x, y);
      svg += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3" fill="{}"/>)", x, y, colour);
    }
    if (!series.is_scatter)
      svg +=
          fmt::format(R"(<polyline fill="none" stroke="{}" stroke-width="2" points="{}"/>)", colour, points);
    const double row = 248 + 15.0 * static_cast<double>(line);
    svg += fmt::format(R"(<circle cx="{}" cy="{}" r="4" fill="{}"/>)", kLeft + 4, row - 4, colour) +
           text(kLeft + 14, row, "start", series.name);
  }
  return svg + "</svg>\n";
}

std::string html_page(std::string_view title, std::string_view body_html) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta "
      "charset=\"utf-8\">\n<title>{0}</title>\n<style>{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n{2}</"
      "body>\n</html>\n",
      escaped(title), kReportStyle, body_html);
}

}  // namespace backsight
