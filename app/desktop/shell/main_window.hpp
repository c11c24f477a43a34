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
  explicit MainWindow(PluginRegistry& plugins);
  ~MainWindow() override;

  /// For once it is on the screen: readies the 3D view, and offers work that a crash left. True if the user
  /// took that.
  bool greet();
  /// Whether no job runs and every view has all its points.
  bool is_settled() const;
  void open(const std::vector<std::filesystem::path>& files);
  void open_demo(const std::string& site);
  void register_all_when_open(const std::string& method);
  Workbench& workbench();

 protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  void build_centre();
  void join_controllers();
  void share_view_actions();
  void build_status_bar();
  void show_title();

  std::unique_ptr<Controllers> controllers_;
};

}  // namespace backsight
