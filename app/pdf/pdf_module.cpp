#include <QAbstractTextDocumentLayout>
#include <QBuffer>
#include <QFontMetrics>
#include <QGuiApplication>
#include <QPainter>
#include <QPdfWriter>
#include <QSvgRenderer>
#include <QTextBlock>
#include <QTextCursor>
#include <QTextDocument>
#include <QTextTable>
#include <set>

// Declared in engine/report/site_report.hpp, which this module has no other use for.
extern "C" void backsight_make_pdf(const std::string& title, const std::string& html,
                                   const std::vector<std::string>& pictures, std::string& pdf,
                                   std::string& undrawn);

namespace {

constexpr int kDotsPerInch = 96;
constexpr const char* kPrintStyle = R"(
h1 { font-size: 18pt; } h2 { font-size: 12pt; margin-top: 16px; }
table { border-collapse: collapse; font-size: 7pt; } .fact { font-size: 9pt; }
th { background-color: #eff0f3; } th, td { padding: 2px 6px; border-bottom: 1px solid #d5d8de; }
td.word, td.number { white-space: nowrap; }
h3 { font-size: 9pt; margin-top: 8px; }
.aligned { color: #1d7a37; } .doubtful { color: #a86400; } .failed { color: #c02828; }
)";

/// Fonts need an application object, which the command line has not.
void make_sure_of_application() {
  static int count = 3;
  static std::array<std::string, 3> words = {"backsight-cli", "-platform", "offscreen"};
  static std::array<char*, 4> pointers = {words[0].data(), words[1].data(), words[2].data(), nullptr};
  if (QCoreApplication::instance() != nullptr) return;
  // Qt's remarks on the desktop that it misses are no news of ours.
  qInstallMessageHandler(
      [](QtMsgType /*type*/, const QMessageLogContext& /*place*/, const QString& /*text*/) {});
  new QGuiApplication(count, pointers.data());
}

QImage picture_of(const std::string& svg) {
  constexpr int kSharpness = 3;
  QSvgRenderer renderer(QByteArray::fromStdString(svg));
  QImage image(kSharpness * renderer.defaultSize(), QImage::Format_RGB32);
  image.fill(Qt::white);
  QPainter painter(&image);
  renderer.render(&painter);
  return image;
}

/// Returns the logo, which is null if it is damaged.
std::optional<QImage> fill(QTextDocument& document, QString html, const std::vector<std::string>& pictures) {
  constexpr int kPictureWidth = 960;
  std::optional<QImage> logo;
  std::vector<std::pair<QString, QImage>> images;
  for (size_t i = 0; i < pictures.size(); ++i) {
    if (!pictures[i].starts_with("<svg")) {
      logo = QImage::fromData(QByteArray::fromStdString(pictures[i]));
      continue;
    }
    const auto& [name, image] = images.emplace_back(QString("picture-%1").arg(i), picture_of(pictures[i]));
    // Off the interface thread, Qt does not scale the height with the width.
    html.replace(QString(R"(<img src="%1">)").arg(name),
                 QString(R"(<img src="%1" width="%2" height="%3">)")
                     .arg(name)
                     .arg(kPictureWidth)
                     .arg(kPictureWidth * image.height() / std::max(1, image.width())));
  }
  document.setHtml(html);
  for (const auto& [name, image] : images)
    document.addResource(QTextDocument::ImageResource, QUrl(name), image);
  return logo;
}

/// The end of what a heading must share its page with: any further headings, a leading paragraph, and a
/// picture or a table's first rows.
QTextBlock end_of_opening(const QTextBlock& heading) {
  QTextBlock block = heading;
  while (block.next().isValid() && (block.blockFormat().headingLevel() > 0 || block.text().isEmpty()))
    block = block.next();
  QTextTable* table = QTextCursor(block).currentTable();
  for (QTextBlock next = block.next(); table == nullptr && next.isValid(); next = next.next()) {
    table = QTextCursor(next).currentTable();
    if (!next.text().isEmpty()) break;
  }
  return table == nullptr ? block
                          : table->cellAt(std::min(2, table->rows() - 1), table->columns() - 1)
                                .lastCursorPosition()
                                .block();
}

/// Qt knows no "keep with next".
void keep_headings_with_their_text(QTextDocument& document) {
  for (QTextBlock block = document.begin().next(); block.isValid(); block = block.next()) {
    if (block.blockFormat().headingLevel() == 0 || block.previous().blockFormat().headingLevel() > 0)
      continue;
    const auto page_at = [&](double y) { return static_cast<int>(y / document.pageSize().height()); };
    const QAbstractTextDocumentLayout* const layout = document.documentLayout();
    document.pageCount();
    const QTextBlock end = end_of_opening(block);
    if (page_at(layout->blockBoundingRect(block).top()) ==
        page_at(layout->blockBoundingRect(end).bottom() - 1))
      continue;
    QTextBlockFormat format;
    format.setPageBreakPolicy(QTextFormat::PageBreak_AlwaysBefore);
    QTextCursor(block).mergeBlockFormat(format);
  }
}

/// Each character once that neither the font nor any that Qt falls back on has.
std::string characters_without_glyph(const QString& text, const QFont& font) {
  const QFontMetrics metrics(font);
  std::set<char32_t> seen;
  std::u32string found;
  for (const char32_t character : text.toStdU32String()) {
    const QChar::Category category = QChar::category(character);
    const bool is_drawn = category != QChar::Other_Control && category != QChar::Other_Format &&
                          !QChar::isSpace(character) && character != QChar::ObjectReplacementCharacter;
    if (is_drawn && seen.insert(character).second && !metrics.inFontUcs4(character)) found += character;
  }
  return QString::fromStdU32String(found).toStdString();
}

}  // namespace

void backsight_make_pdf(const std::string& title, const std::string& html,
                        const std::vector<std::string>& pictures, std::string& pdf, std::string& undrawn) {
  constexpr int kFooter = 22;
  make_sure_of_application();
  QBuffer buffer;
  buffer.open(QIODevice::WriteOnly);
  QPdfWriter writer(&buffer);
  writer.setTitle(QString::fromStdString(title));
  writer.setCreator("Backsight");
  writer.setResolution(kDotsPerInch);
  writer.setPageLayout(
      {QPageSize(QPageSize::A4), QPageLayout::Landscape, {14, 12, 14, 10}, QPageLayout::Millimeter});

  const QSizeF page(writer.width(), writer.height() - kFooter);
  QTextDocument document;
  document.documentLayout()->setPaintDevice(&writer);
  QFont font("DejaVu Sans", 9);
  // Ligatures would keep a search from finding "fixed".
  font.setStyleStrategy(QFont::PreferNoShaping);
  document.setDefaultFont(font);
  document.setDefaultStyleSheet(kPrintStyle);
  const std::optional<QImage> logo = fill(document, QString::fromStdString(html), pictures);
  if (logo && logo->isNull()) return;
  // The title, and the names in the pictures, are in the text too.
  undrawn = characters_without_glyph(document.toPlainText(), font);
  document.setPageSize(page);
  keep_headings_with_their_text(document);

  QPainter painter(&writer);
  painter.setRenderHint(QPainter::LosslessImageRendering);
  if (logo) {
    const QSizeF size = QSizeF(logo->size()).scaled(240, 70, Qt::KeepAspectRatio);
    painter.drawImage(QRectF({page.width() - size.width(), 0}, size), *logo);
  }
  for (int number = 0; number < document.pageCount(); ++number) {
    if (number > 0) writer.newPage();
    QAbstractTextDocumentLayout::PaintContext context;
    context.palette.setColor(QPalette::Text, QColor(0x1d2026));
    context.clip = QRectF({0, number * page.height()}, page);
    painter.save();
    painter.translate(0, -context.clip.top());
    painter.setClipRect(context.clip);
    document.documentLayout()->draw(&painter, context);
    painter.restore();
    const QRectF footer(0, page.height(), page.width(), kFooter);
    painter.setFont(QFont("DejaVu Sans", 7));
    painter.setPen(QColor(0x5d6470));
    painter.drawText(footer, Qt::AlignLeft | Qt::AlignBottom, QString::fromStdString(title));
    painter.drawText(footer, Qt::AlignRight | Qt::AlignBottom,
                     QString("Page %1 of %2").arg(number + 1).arg(document.pageCount()));
  }
  painter.end();
  pdf = buffer.data().toStdString();
}
