#include <QObject>
#include <cstdlib>

/// Its layouts would be out of date, so the host must never get as far as making it.
class QtModule : public QObject {
  Q_OBJECT
  Q_PLUGIN_METADATA(IID "org.backsight.Module/1")

 public:
  QtModule() { std::abort(); }
};

#include "qt_module.moc"
