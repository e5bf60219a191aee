// Where a box stands, in a form that can outlive the box and the canvases round it.
#pragma once

#include <m_pd.h>

#include <memory>
#include <string>
#include <vector>

namespace orrery::pd {

class Place {
 public:
  Place(t_object* box, t_canvas* canvas);

  // True if both are the same spot in the same patch, even if an enclosing abstraction has been
  // loaded again.
  bool is_same_as(const Place& other) const;
  bool is_in_same_copy_as(const Place& other) const { return copy_ == other.copy_; }
  bool patch_is_open() const { return levels_.back().canvas() != nullptr; }

  // True while Pd undoes or redoes the step that was the latest when this place was noted.
  bool is_being_undone() const;

  // Follows whatever box stands here now, wherever the user has moved it since the last call.
  // Gives false if there is none.
  bool follow_occupant();

 private:
  // One box in one canvas: ours, or else the subpatch or abstraction that holds ours.
  struct Level {
    std::shared_ptr<t_gpointer> holder;  // Pd's own way to learn that a canvas has been freed
    int x, y;
    std::string clone_number;
    const void* undo_step;

    t_canvas* canvas() const;
  };

  std::vector<Level> levels_;  // from the box outwards
  const t_gstub* copy_;        // identifies the patch or abstraction that saves the box
  const t_gobj* occupant_ = nullptr;
};

}  // namespace orrery::pd
