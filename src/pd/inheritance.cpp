// Carries a user's work from a deleted box to the box that takes its place.
//
// Pd deletes a box and makes a new one when the box is retyped, when a step is undone or redone,
// and when another copy of its abstraction is saved. It tells neither box of the other. So a
// deleted box leaves an estate, which is a record of its work and its place. A new box in the same
// place claims that estate.
#include <algorithm>
#include <list>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "pd/box.h"
#include "pd/patch.h"
#include "pd/place.h"

namespace orrery::pd {
namespace {

constexpr double interval_ms = 100;
constexpr std::size_t most_waiting_for_undo = 32;

struct Estate {
  Place place;
  std::string arguments;
  bool was_unsaved;
  Bequest bequest;
  std::optional<Contents> contents;  // what a -k box would have saved, if it makes no bequest
  // True if some box has stood in the place ever since the deletion. That may be a box with a
  // typing error in its name.
  bool is_occupied;
};
using Estates = std::list<std::shared_ptr<Estate>>;  // the newest first

// Holds the estates of one class. It is bound to a name for as long as it has any.
struct Registry {
  t_pd pd;
  t_symbol* name;
  t_clock* clock;
  Estates* estates;
};

t_class* registry_class() {
  static t_class* const made =
      class_new(gensym("orrery-estates"), nullptr, nullptr, sizeof(Registry), CLASS_PD, A_NULL);
  return made;
}

t_symbol* registry_name(const Instance& instance) {
  return gensym(sentence("orrery-estates-", instance.declaration->name).c_str());
}

Registry* find_registry(const Instance& instance) {
  return reinterpret_cast<Registry*>(pd_findbyclass(registry_name(instance), registry_class()));
}

// Once its place is empty, an estate can be claimed only through undo or redo. Only the newest of
// those estates are kept.
void drop_the_oldest(Estates& estates) {
  std::size_t waiting = 0;
  estates.remove_if([&](const std::shared_ptr<Estate>& estate) {
    return !estate->is_occupied && ++waiting > most_waiting_for_undo;
  });
}

void tend(Registry* registry) {
  registry->estates->remove_if([&](const std::shared_ptr<Estate>& estate) {
    estate->is_occupied = estate->is_occupied && estate->place.follow_occupant();
    return !estate->place.patch_is_open();
  });
  drop_the_oldest(*registry->estates);
  if (!registry->estates->empty()) return clock_delay(registry->clock, interval_ms);
  pd_unbind(&registry->pd, registry->name);
  clock_free(registry->clock);
  delete registry->estates;
  pd_free(&registry->pd);
}

Registry& registry_of(const Instance& instance) {
  if (Registry* found = find_registry(instance)) return *found;
  auto estates = std::make_unique<Estates>();
  auto* made = reinterpret_cast<Registry*>(pd_new(registry_class()));
  made->name = registry_name(instance);
  made->clock = clock_new(made, reinterpret_cast<t_method>(tend));
  made->estates = estates.release();
  pd_bind(&made->pd, made->name);
  return *made;
}

// Returns the box's arguments as text. The class's name is left out, because it can be spelt in
// several ways.
std::string arguments_of(const Box& box) {
  std::string text;
  const t_binbuf* typed = box.header.te_binbuf;
  for (int i = 1; typed != nullptr && i < binbuf_getnatom(typed); ++i)
    text += spell(binbuf_getvec(typed)[i]) + ' ';
  return text;
}

void inherit(Box& box, const Place& place, const Estate& estate) {
  Instance& instance = box.instance();
  const Succession how = place.is_in_same_copy_as(estate.place) ? Succession::retyped
                         : estate.was_unsaved                   ? Succession::reloaded_unsaved
                                                                : Succession::reloaded;
  if (estate.bequest) {
    estate.bequest(*instance.object, how);
  } else {
    // The old contents are not carried over if the arguments have changed. Nor are they if the
    // abstraction was reloaded and the old box had no unsaved change.
    if (estate.arguments != arguments_of(box) || how == Succession::reloaded) return;
    take_contents(box, *estate.contents);
  }
  if (estate.was_unsaved) instance.host.note_change();
}

}  // namespace

void leave_estate(Box& box) {
  const Instance& instance = box.instance();
  if (!instance.object || !instance.declaration->keepable) return;
  instance.host.guard("deleting", [&] {
    const bool is_unsaved = instance.host.has_unsaved_change();
    Bequest bequest = instance.object->bequeath();
    std::optional<Contents> contents;
    const bool is_edited = is_being_edited(instance.host.canvas);
    if (!bequest && instance.keeps && (is_unsaved || is_edited))
      instance.object->save(contents.emplace());
    if (!bequest && !contents) return;
    // A patch that clears a canvas and rebuilds it by messages expects fresh boxes. So the next box
    // inherits only if the user is editing the patch, or if typing would be lost.
    const bool awaits_heir = is_edited || instance.object->has_typing();
    Registry& registry = registry_of(instance);
    clock_delay(registry.clock, 0);
    registry.estates->push_front(std::make_shared<Estate>(
        Estate{Place(&box.header, instance.host.canvas), arguments_of(box), is_unsaved,
               std::move(bequest), std::move(contents), awaits_heir}));
    drop_the_oldest(*registry.estates);
  });
}

// Pd gives a box its position and its saved contents only after the box has been made. So the claim
// is put off with a clock.
void claim_estate(Box& box) {
  Instance& instance = box.instance();
  const Registry* registry = find_registry(instance);
  if (registry == nullptr) return;
  std::vector<std::weak_ptr<Estate>> candidates;
  for (const auto& estate : *registry->estates) {
    if (estate->is_occupied || estate->place.is_being_undone()) candidates.push_back(estate);
  }
  if (candidates.empty()) return;
  instance.inheriting = std::make_unique<Clock>(instance.host, "retyping", [&box, candidates] {
    const Place place(&box.header, box.instance().host.canvas);
    for (const auto& candidate : candidates) {
      const std::shared_ptr<Estate> estate = candidate.lock();
      if (!estate || !estate->place.is_same_as(place)) continue;
      find_registry(box.instance())->estates->remove(estate);
      return inherit(box, place, *estate);
    }
  });
  instance.inheriting->set();
}

}  // namespace orrery::pd
