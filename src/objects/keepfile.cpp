// [keepfile]: keeps the name of a user's file with a patch, in a form that survives a move.
#include <optional>
#include <string>
#include <string_view>

#include "pd/declaration.h"
#include "pd/files.h"
#include "pd/patch.h"

namespace orrery::pd {
namespace {

struct KeepFile : Object {
  Outlet found, info;

  KeepFile(const Host& box, int levels_up)
      : host_(box),
        patch_(patch_above(box.canvas, levels_up)),
        after_saving_(box, "saving", [this] { save_if_moved(); }) {}

  void find(t_symbol* name) {
    std::optional<std::string> path = find_beside(patch_, name->s_name);
    if (!path) path = find_on_path(host_, name);
    if (!path && kept_ == name->s_name) path = find_moved();
    sought_ = name->s_name;
    path ? found.tagged("symbol", gensym(path->c_str())) : report_missing(name);
  }

  void find_kept() {
    if (!kept_.empty()) find(gensym(kept_.c_str()));
  }

  // A file beside the patch is kept by its full path. A file that is missing, or that is found only
  // through Pd's search path, keeps the name that it was given.
  void keep(std::optional<t_symbol*> given) {
    const std::string name = given ? (*given)->s_name : sought_;
    if (!name.empty()) change_to(find_beside(patch_, name).value_or(name));
  }

  void forget() {
    sought_.clear();
    change_to("");
  }

  void tell_name() {
    if (t_symbol* name = name_to_save()) info.tagged("name", name);
  }

  void save(Contents& contents) const override {
    if (t_symbol* name = name_to_save()) contents.add("keep", name);
  }

 private:
  // It is an error if the kept file is missing. For any other file, `find` only asks whether it is
  // there.
  void report_missing(t_symbol* name) const {
    if (kept_ == name->s_name) pd_error(host_.box, "keepfile: cannot find '%s'", name->s_name);
    info.tagged("missing", name);
  }

  // If there is no /old/piece/sounds/a.wav, its folder may have moved with the patch. Then
  // piece/sounds/a.wav, sounds/a.wav and a.wav are looked for beside the patch. What is found may
  // be another file of that name, so the user is told.
  std::optional<std::string> find_moved() const {
    std::string_view name = kept_;
    if (!is_full_path(name)) return std::nullopt;
    for (text::take_until(name, "/"); !name.empty(); text::take_until(name, "/")) {
      auto path = find_beside(patch_, name);
      if (!path) continue;
      pd_error(host_.box, "keepfile: cannot find '%s', so '%s' takes its place", kept_.c_str(),
               std::string(name).c_str());
      return path;
    }
    return std::nullopt;
  }

  void change_to(const std::string& name) {
    const bool is_opening = clock_gettimesince(made_at_) == 0;
    if (name != kept_ && !is_opening) mark_changed(patch_);
    kept_ = name;
  }

  std::string name_from(const std::string& folder) const {
    if (folder.empty() || !is_full_path(kept_)) return kept_;
    return path_within(folder, kept_).value_or(kept_);
  }

  t_symbol* name_to_save() const {
    if (kept_.empty()) return nullptr;
    folder_when_saved_ = patch_folder(patch_);
    after_saving_.set();
    return gensym(name_from(folder_when_saved_).c_str());
  }

  // "Save as" writes the patch first, and only then tells the patch its new folder. The saved name
  // was therefore worked out from the old folder. If the new folder gives a different name, the
  // patch has to be saved again.
  void save_if_moved() {
    if (name_from(patch_folder(patch_)) != name_from(folder_when_saved_)) save_patch(patch_);
  }

  Host host_;
  t_canvas* patch_;
  double made_at_ = clock_getlogicaltime();
  std::string kept_;    // a full path, where one is known
  std::string sought_;  // the name that was last looked for
  mutable std::string folder_when_saved_;
  mutable Clock after_saving_;
};

Declaration declare() {
  using Self = KeepFile;
  Declare<Self> object("keepfile", "keep a file's name so that a project can be moved");
  object.keepable = true;
  object.takes(Argument{with_default(integer("levels", 0, 100), 0),
                        "which patch's folder the file names are relative to. 0 is this patch, 1 "
                        "is the patch that holds this one as an abstraction, and so on"});
  object.message_inlet();
  object.outlet(&Self::found, "symbol", "the full path of a file or folder that was found");
  object.outlet(
      &Self::info, "info",
      "'missing NAME' when a file or folder was not found, and 'name NAME' in answer to get");

  object.message("find", "look for a file or folder, and send its full path. The name is not kept",
                 &Self::find, file_name());
  object.message("keep", "keep this name. With no name, keep the one that was last looked for",
                 &Self::keep, optional(file_name()));
  object.message("bang", "look for the file whose name is kept, if there is one", &Self::find_kept);
  object.message("get",
                 "send 'name' and the kept name, for [savestate] to store. If the file is inside "
                 "the patch's folder, the name is relative to that folder",
                 &Self::tell_name);
  object.message("clear", "forget the kept name", &Self::forget);
  object.message("reset", "do nothing. The kept name stays", [](Self&) {});
  return object;
}

}  // namespace

ORRERY_EXPORT void keepfile_setup() { install(declare); }

}  // namespace orrery::pd
