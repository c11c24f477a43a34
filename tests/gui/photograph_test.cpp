#include <QBuffer>
#include <QImage>

#include "app/desktop/tools/photograph_image.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class PhotographTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void a_panorama_beyond_the_usual_limit_of_qt_is_shown() {
    QImage panorama(10'240, 5120, QImage::Format_RGB32);
    panorama.fill(Qt::white);
    for (const char* format : {"JPEG", "PNG"}) {
      QBuffer buffer;
      QVERIFY(panorama.save(&buffer, format));
      QStringList faults;
      const ColourImage image = photograph_image(buffer.data().toStdString(), faults);
      QCOMPARE(faults, QStringList());
      QVERIFY(image.width == 8192 && image.height == 4096 && image.pixels.back() == 0xFFFF'FFFF);
    }
  }

  void a_damaged_photograph_gives_its_cause() {
    QStringList faults;
    QVERIFY(photograph_image("no picture", faults).pixels.empty());
    QCOMPARE(faults.size(), 1);
  }
};

BACKSIGHT_TEST(PhotographTest);

}  // namespace backsight::testing

#include "photograph_test.moc"
