#include "app/desktop/shell/document.hpp"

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
    document_.project_.keeps_frame |= other_.keeps_frame;
    // Points that have been read since the step are not part of it.
    for (ProjectScan& scan : document_.project_.scans) {
      const ProjectScan* const other = other_.scan(scan.id);
      if (scan.loaded || other == nullptr || !other->loaded || other->file != scan.file ||
          other->hints != scan.hints)
        continue;
      scan.loaded = other->loaded;
      document_.project_.verify_content(scan.id);
    }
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

void Document::amend(const Change& change) {
  change(project_);
  if (history_.isClean()) history_.resetClean();
  Q_EMIT changed();
}

void Document::browse(const Change& change) {
  change(project_);
  Q_EMIT changed();
}

void Document::reset(Project project, ProjectOrigin origin) {
  Q_EMIT closing();
  project_ = std::move(project);
  origin_ = std::move(origin);
  history_.clear();
  Q_EMIT changed();
}

void Document::note_delivered() {
  project_.keeps_frame |= project_.solution != nullptr;
}

void Document::note_saved(const ProjectOrigin& origin, bool is_still_the_same) {
  origin_ = origin;
  project_.has_dropped_work = false;
  note_delivered();
  if (is_still_the_same) history_.setClean();
  Q_EMIT changed();
}

}  // namespace backsight

#include "moc_document.cpp"
