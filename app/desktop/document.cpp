#include "app/desktop/document.hpp"

#include "engine/project/project_file.hpp"

namespace backsight {

/// Holds the project as it was on the other side of the step.
class Document::Step : public QUndoCommand {
 public:
  Step(const QString& name, Document& document, Project other)
      : QUndoCommand(name), document_(document), other_(std::move(other)) {}

  void undo() override { redo(); }
  void redo() override {
    std::swap(document_.project_, other_);
    // Ids are never used twice, so that a job that ends after an undo cannot mistake one scan for another.
    document_.project_.next_id = std::max(document_.project_.next_id, other_.next_id);
    Q_EMIT document_.changed();
  }

 private:
  Document& document_;
  Project other_;
};

void Document::edit(const QString& name, const Change& change) {
  Project edited = project_;
  change(edited);
  history_.push(new Step(name, *this, std::move(edited)));
}

void Document::browse(const Change& change) {
  change(project_);
  Q_EMIT changed();
}

void Document::reset(Project project, std::filesystem::path file) {
  Q_EMIT closing();
  project_ = std::move(project);
  file_ = std::move(file);
  history_.clear();
  Q_EMIT changed();
}

void Document::save_as(const std::filesystem::path& file) {
  save_project(project_, file);
  file_ = file;
  history_.setClean();
  Q_EMIT changed();
}

}  // namespace backsight
