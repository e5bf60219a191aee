// Sends an object's state to the views that are patched to one of its outlets. A view is an
// abstraction that draws the object, such as [eca.view]. Other boxes on that outlet get nothing. Pd
// does not announce a new cord, so the views are looked for twenty times a second.
#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "pd/object.h"

namespace orrery::pd {

// An abstraction whose left inlet is patched to an outlet. The connection may pass through the
// inlets and outlets of subpatches, but through no other box.
struct Listener {
  t_canvas* canvas;
  t_inlet* inlet;

  void send(const char* selector, std::vector<t_atom> items = {}) const {
    pd_typedmess(reinterpret_cast<t_pd*>(inlet), gensym(selector), static_cast<int>(items.size()),
                 items.data());
  }
};

// Returns the listeners on this outlet that are copies of the abstraction `file`.
std::vector<Listener> listeners_of(const Host& host, int outlet, const t_symbol* file);

class Views {
 public:
  using View = Listener;

  // `show` is called for each view when any has been connected or retyped, and after refresh().
  Views(const Host& host, int outlet, const char* abstraction,
        std::function<void(const View&)> show)
      : host_(host),
        outlet_(outlet),
        file_(gensym(sentence(abstraction, ".pd").c_str())),
        show_(std::move(show)),
        clock_(host, "view", [this] { look(); }) {
    clock_.set();
  }

  void refresh() { is_stale_ = true; }

 private:
  void look();

  Host host_;
  int outlet_;
  t_symbol* file_;
  std::function<void(const View&)> show_;
  Clock clock_;
  std::string cords_;
  bool is_stale_ = false;
};

}  // namespace orrery::pd
