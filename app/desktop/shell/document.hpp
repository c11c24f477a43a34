#pragma once

#include <QUndoStack>

#include "engine/project/project_file.hpp"

namespace backsight {

/// The open project, its file and its history.
class Document : public QObject {
  Q_OBJECT

 public:
  using Change = std::function<void(Project&)>;

  using QObject::QObject;

  const Project& project() const { return project_; }
  const ProjectOrigin& origin() const { return origin_; }
  const std::filesystem::path& file() const { return origin_.file; }
  QUndoStack& history() { return history_; }
  bool is_modified() const { return !history_.isClean(); }

  /// A step that can be undone; `name` follows "Undo" in the menu.
  void edit(const QString& name, const Change& change);
  /// Adds to the last step what follows from it.
  void amend(const Change& change);
  /// Changes only what is looked at, and is no step.
  void browse(const Change& change);
  /// Starts afresh, without history.
  void reset(Project project, ProjectOrigin origin);
  void note_saved(const ProjectOrigin& origin, bool is_still_the_same);
  /// Its solution has been saved or exported, so the job keeps that frame from now on.
  void note_delivered();

 Q_SIGNALS:
  void changed();
  /// Before `reset`, so that work on the old project can be dropped.
  void closing();

 private:
  class Step;

  Project project_;
  ProjectOrigin origin_;
  QUndoStack history_;
};

}  // namespace backsight
