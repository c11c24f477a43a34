#pragma once

#include <QMainWindow>
#include <filesystem>
#include <memory>

namespace backsight {

class PluginRegistry;
class Workbench;
struct Controllers;

/// Lays out what the controllers provide. It holds no logic of its own.
class MainWindow : public QMainWindow {
  Q_OBJECT

 public:
  explicit MainWindow(const PluginRegistry& plugins);
  ~MainWindow() override;

  void open(const std::vector<std::filesystem::path>& files);
  void open_demo(const std::string& site);
  Workbench& workbench();

 protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  void build_centre();
  void build_docks();
  void build_status_bar();
  void show_title();

  std::unique_ptr<Controllers> controllers_;
};

}  // namespace backsight
