#include "widgets/common/theme.hpp"

#include <QApplication>
#include <QFile>
#include <QIconEngine>
#include <QPainter>
#include <QPalette>
#include <QSvgRenderer>

namespace backsight {
namespace {

QByteArray resource_bytes(const QString& name) {
  QFile file(":/" + name);
  return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

class ThemedIconEngine : public QIconEngine {
 public:
  explicit ThemedIconEngine(QByteArray svg) : svg_(std::move(svg)) {}

  QIconEngine* clone() const override { return new ThemedIconEngine(svg_); }

  void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State /*state*/) override {
    const QColor ink = QApplication::palette().color(mode == QIcon::Selected ? QPalette::HighlightedText
                                                                             : QPalette::WindowText);
    const int side = std::min(rect.width(), rect.height());
    QRectF square(0, 0, side, side);
    square.moveCenter(QRectF(rect).center());
    painter->save();
    if (mode == QIcon::Disabled) painter->setOpacity(0.35);
    QSvgRenderer(QByteArray(svg_).replace("currentColor", ink.name().toLatin1())).render(painter, square);
    painter->restore();
  }

  QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
    QPixmap image(size);
    image.fill(Qt::transparent);
    QPainter painter(&image);
    paint(&painter, image.rect(), mode, state);
    return image;
  }

 private:
  QByteArray svg_;
};

struct ThemeColours {
  QColor window;
  QColor base;
  QColor button;
  QColor line;
  QColor text;
  QColor quiet;
  QColor error;
};

}  // namespace

void apply_theme(Theme theme) {
  const ThemeColours colours =
      theme == Theme::kDark
          ? ThemeColours{0x2b2e35, 0x22252b, 0x3a3e47, 0x434852, 0xe8eaee, 0xa2a8b3, 0xff8080}
          : ThemeColours{0xeff0f3, 0xffffff, 0xf7f8fa, 0xcfd3da, 0x1d2026, 0x5d6470, 0xc02828};
  QPalette palette(colours.button, colours.window);
  palette.setColor(QPalette::Base, colours.base);
  palette.setColor(QPalette::AlternateBase, colours.window);
  palette.setColor(QPalette::Mid, colours.line);
  palette.setColor(QPalette::PlaceholderText, colours.quiet);
  palette.setColor(QPalette::Highlight, 0x2468c8);
  palette.setColor(QPalette::HighlightedText, Qt::white);
  for (const QPalette::ColorRole role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText}) {
    palette.setColor(role, colours.text);
    palette.setColor(QPalette::Disabled, role, QColor(0x808690));
  }
  QString sheet = resource_bytes("style.qss");
  sheet.replace("@base", colours.base.name()).replace("@line", colours.line.name());
  sheet.replace("@quiet", colours.quiet.name()).replace("@error", colours.error.name());
  qApp->setStyleSheet({});
  QApplication::setStyle("Fusion");
  QApplication::setPalette(palette);
  qApp->setStyleSheet(sheet);
}

QIcon themed_icon(const QString& name) {
  static QHash<QString, QByteArray> sources;
  if (!sources.contains(name)) sources[name] = resource_bytes("icons/" + name + ".svg");
  return QIcon(new ThemedIconEngine(sources[name]));
}

}  // namespace backsight
