// The patch that holds a box: its name, its folder, and whether it has been saved.
#pragma once

#include <string>
#include <vector>

#include "pd/object.h"

namespace orrery::pd {

// The canvas, then the one that holds it, and so on out to the patch that was opened.
std::vector<t_canvas*> enclosing_canvases(t_canvas* canvas);

// The patch or abstraction whose file holds this canvas.
t_canvas* saved_with(t_canvas* canvas);

// With 0 levels, returns saved_with(canvas). With 1, returns the patch that holds that abstraction,
// and so on. It stops at the outermost patch.
t_canvas* patch_above(t_canvas* canvas, int levels);

// The name of the file that holds this canvas, such as "set.pd".
std::string patch_name(t_canvas* canvas);

// The file's name, followed by the subpatches that lead to the canvas: "set.pd / drums".
std::string patch_and_subpatches(t_canvas* canvas);

// The folder of the file that holds this canvas. Empty if the patch has never been saved.
std::string patch_folder(t_canvas* canvas);

// True if this canvas, or one that holds it, is in edit mode.
bool is_being_edited(t_canvas* canvas);

// Makes Pd ask before it closes the patch. Only saving takes the mark away: undo does not.
void mark_changed(t_canvas* canvas);

// True from mark_changed() until the patch is saved.
bool is_marked_changed(t_canvas* canvas);

// Saves the patch that holds this canvas. If that is an abstraction, Pd then loads its other copies
// again. Inside [clone] it loads this copy again too, so the caller's box may be gone when this
// returns.
void save_patch(t_canvas* canvas);

}  // namespace orrery::pd
