#include <QAbstractTextDocumentLayout>
#include <QBuffer>
#include <QGuiApplication>
#include <QPainter>
#include <QPdfWriter>
#include <QSvgRenderer>
#include <QTextDocument>

// Declared in engine/report/site_report.hpp, which this module has no other use for.
extern "C" void backsight_make_pdf(const std::string& title, const std::string& html,
                                   const std::string& plan_svg, std::string& pdf);

namespace {

constexpr int kDotsPerInch = 96;
constexpr const char* kPrintStyle = R"(
h1 { font-size: 18pt; } h2 { font-size: 12pt; margin-top: 16px; }
table { border-collapse: collapse; font-size: 7pt; } table.facts { font-size: 9pt; }
th { background-color: #eff0f3; } th, td { padding: 2px 6px; border-bottom: 1px solid #d5d8de; }
td.word, td.number { white-space: nowrap; }
h2.page { page-break-before: always; }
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

}  // namespace

void backsight_make_pdf(const std::string& title, const std::string& html, const std::string& plan_svg,
                        std::string& pdf) {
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
  // Off the interface thread, Qt does not scale the height with the width.
  constexpr int kPlanWidth = 960;
  const QImage plan = picture_of(plan_svg);
  const QString sized = QString(R"(<img src="plan" width="%1" height="%2">)")
                            .arg(kPlanWidth)
                            .arg(kPlanWidth * plan.height() / std::max(1, plan.width()));
  document.setHtml(QString::fromStdString(html).replace(R"(<img src="plan">)", sized));
  document.addResource(QTextDocument::ImageResource, QUrl("plan"), plan);
  document.setPageSize(page);

  QPainter painter(&writer);
  painter.setRenderHint(QPainter::LosslessImageRendering);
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
