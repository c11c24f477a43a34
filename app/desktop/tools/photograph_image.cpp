#include "app/desktop/tools/photograph_image.hpp"

#include <QBuffer>
#include <QImageReader>
#include <mutex>

#include "engine/io/limits.hpp"

namespace backsight {

ColourImage photograph_image(const std::string& bytes, QStringList& faults) {
  constexpr int kWidest = 8192;
  // Qt decodes an image at its full size before it scales it, and its own limit is below a scanner's
  // panorama.
  static std::once_flag once;
  std::call_once(once, [] { QImageReader::setAllocationLimit(4 * kMostPixels >> 20U); });
  QByteArray data = QByteArray::fromRawData(bytes.data(), std::ssize(bytes));
  QBuffer buffer(&data);
  QImageReader reader(&buffer);
  if (reader.size().width() > kWidest)
    reader.setScaledSize(reader.size().scaled(kWidest, kWidest, Qt::KeepAspectRatio));
  const QImage image = reader.read().convertToFormat(QImage::Format_RGB32);
  if (image.isNull()) faults << reader.errorString();
  const auto* const pixels = reinterpret_cast<const uint32_t*>(image.constBits());
  return {image.width(), image.height(), {pixels, pixels + image.sizeInBytes() / 4}};
}

}  // namespace backsight
