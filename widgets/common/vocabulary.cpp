#include "widgets/common/vocabulary.hpp"

#include <QCoreApplication>
#include <QPainter>
#include <QSettings>

#include "widgets/common/parts.hpp"
#include "widgets/common/theme.hpp"

namespace backsight {

RoleColours role_colours() {
  if (QSettings().value(kSafeColoursSetting).toBool()) return {0x3fa0ff, 0xf0f0f0, 0xff9500};
  return {kTargetColour, kSourceColour, kAlignedColour};
}

QColor station_colour(const Project& project, Id scan) {
  constexpr int kGoldenAngle = 137;
  const auto place = static_cast<int>(project.scan(scan) - project.scans.data());
  return QColor::fromHsv((205 + kGoldenAngle * place) % 360, place / 8 % 2 == 0 ? 190 : 115, 250);
}

QColor verdict_colour(Verdict verdict) {
  constexpr std::array<QRgb, 3> kColours = {0x2fa84f, 0xf0a020, 0xdc3c3c};
  return kColours.at(static_cast<size_t>(verdict));
}

QString verdict_word(Verdict verdict) {
  if (verdict == Verdict::kAligned) return QCoreApplication::translate("Verdict", "Aligned");
  return verdict == Verdict::kDoubtful ? QCoreApplication::translate("Verdict", "Doubtful")
                                       : QCoreApplication::translate("Verdict", "Failed");
}

QIcon verdict_icon(Verdict verdict) {
  return themed_icon(name_of(verdict));
}

QString mark_word(Mark mark) {
  if (mark == Mark::kNone) return {};
  return mark == Mark::kSuccess ? QCoreApplication::translate("Mark", "Success")
                                : QCoreApplication::translate("Mark", "Failure");
}

QIcon outcome_icon(const ProjectResult& result) {
  if (result.mark == Mark::kNone) return verdict_icon(result.result->judgement.verdict);
  return verdict_icon(result.mark == Mark::kSuccess ? Verdict::kAligned : Verdict::kFailed);
}

QIcon swatch_icon(const QColor& colour) {
  QPixmap image(48, 48);
  image.fill(Qt::transparent);
  QPainter painter(&image);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(colour.darker(150), 2));
  painter.setBrush(colour);
  painter.drawRoundedRect(7, 7, 34, 34, 8, 8);
  return image;
}

QString pair_text(const Project& project, Id source, Id target) {
  const auto name = [&](Id id) {
    return project.scan(id) == nullptr ? QString("?") : to_text(project.scan(id)->name);
  };
  return name(source) + " → " + name(target);
}

}  // namespace backsight
