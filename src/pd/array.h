// A Pd array. It is valid only until control returns to Pd, which may then resize or delete the
// array without telling us.
#pragma once

#include <m_pd.h>

#include <cstring>
#include <optional>
#include <vector>

#include "orrery/error.h"
#include "orrery/numbers.h"
#include "orrery/text/words.h"

namespace orrery::pd {

struct Array {
  t_garray* handle = nullptr;
  t_word* words = nullptr;
  int size = 0;

  // Finds the array with this name, and is safe in a perform routine. `last_found` is used again if
  // it still has the name. That avoids Pd's own search, which prints a warning each time if two
  // arrays share a name.
  static std::optional<Array> find(t_symbol* name, t_garray* last_found = nullptr) {
    auto* object = reinterpret_cast<t_pd*>(last_found);
    if (!is_bound(object, name) || *object != garray_class)
      object = pd_findbyclass(name, garray_class);
    Array array{reinterpret_cast<t_garray*>(object)};
    if (array.handle == nullptr) return std::nullopt;
    if (garray_getfloatwords(array.handle, &array.size, &array.words) == 0) return std::nullopt;
    return array;
  }

  static Array named(t_symbol* name) {
    const std::optional<Array> array = find(name);
    if (!array) refuse("there is no array ", text::quote(name->s_name));
    return *array;
  }

  static void require(t_symbol* name) { named(name); }

  // Copies part of the array. A NaN or an infinity is read as 0.
  std::vector<double> values(int start, int count) const {
    std::vector<double> copied(count);
    for (int i = 0; i < count; ++i) copied[i] = finite_or_zero(words[start + i].w_float);
    return copied;
  }

  std::vector<double> all_values(int most) const {
    if (size > most) refuse("the array has ", size, " points (at most ", most, ")");
    return values(0, size);
  }

  // Resizes the array to hold exactly these values.
  template <class Numbers>
  static void write(t_symbol* name, const Numbers& values) {
    Array array = named(name);
    const auto wanted = static_cast<int>(values.size());
    if (array.size != wanted) {
      garray_resize_long(array.handle, wanted);
      array = named(name);
      if (array.size != wanted) refuse("cannot resize ", text::quote(name->s_name), " to ", wanted);
    }
    for (int i = 0; i < wanted; ++i) array.words[i].w_float = static_cast<t_float>(values[i]);
    garray_redraw(array.handle);
  }

 private:
  // These mirror the list that Pd binds to a name which several objects share. Its layout is in no
  // header, but has never changed.
  struct Binding {
    t_pd* object;
    Binding* next;
  };
  struct BindList {
    t_pd pd;
    Binding* first;
  };

  // True if `object` is bound to the name. The object may have been freed, so only its address is
  // used.
  static bool is_bound(const t_pd* object, const t_symbol* name) {
    if (object == nullptr || name->s_thing == nullptr) return false;
    if (std::strcmp(class_getname(*name->s_thing), "bindlist") != 0) return name->s_thing == object;
    const Binding* binding = reinterpret_cast<const BindList*>(name->s_thing)->first;
    while (binding != nullptr && binding->object != object) binding = binding->next;
    return binding != nullptr;
  }
};

}  // namespace orrery::pd
