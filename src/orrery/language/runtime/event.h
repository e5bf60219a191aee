// What a `play` or an emit with named values sends, and how a note from a `play` is ended in fsmd~.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "orrery/language/bytecode/bytecode.h"
#include "orrery/language/runtime/world.h"

namespace orrery::fsmd::detail {

struct Event {
  int tag;
  const double* values;  // the plain values, and then the named ones
  int count;             // how many plain values there are
  const std::vector<std::string>* names = nullptr;
  std::optional<double> ticks{};  // its length, if it comes from a `play`
  int variant = 0;                // the 2 of `kick:2`

  static Event of(const Instruction& emit, const Bytecode& code, const double* memory) {
    const Sending& sending = code.sendings[emit.d()];
    const double* first = memory + emit.a();
    Event made{emit.c(), first, sending.plain, &sending.names};
    if (sending.is_played) made.ticks = memory[code.span];
    if (made.tag != Action::word_is_tag) return made;
    const auto word = word_of(first[0]);
    made.tag = word.value_or(code.note_tag.value_or(0));
    if (word) ++made.values, --made.count, made.variant = variant_of(first[0]);
    return made;
  }

  int size() const { return count + (names != nullptr ? static_cast<int>(names->size()) : 0); }

  std::optional<double> named(std::string_view name) const {
    for (int i = count; i < size(); ++i) {
      if ((*names)[i - count] == name) return values[i];
    }
    return std::nullopt;
  }

  // A note's plain values are its pitch, its velocity and its milliseconds.
  std::optional<double> plain(int index) const {
    return index < count && !word_of(values[index]) ? std::optional(values[index]) : std::nullopt;
  }
  std::optional<double> named_or_plain(std::string_view name, int index) const {
    const auto value = named(name);
    return value ? value : plain(index);
  }
};

constexpr double usual_velocity = 100;

// A world that declares the type `WholeEvents` has play(const Event&), and ends its notes itself.
template <class World, class = void>
inline constexpr bool takes_events = false;
template <class World>
inline constexpr bool takes_events<World, std::void_t<typename World::WholeEvents>> = true;

// The notes from `play` that have yet to be ended. Times are in ticks from the start of
// the present tick.
class HeldNotes {
 public:
  double moment = 0;  // when the running voice was due

  bool is_empty() const { return count_ == 0; }

  template <class World>
  void send(const Event& event, const Bytecode& code, World& world) {
    if constexpr (takes_events<World>) {
      world.play(event);
    } else if (event.tag == code.note_tag && event.plain(0)) {
      send_note(event, code, world);
    } else {
      detail::send(world, event.tag, event.values, event.count);
    }
  }

  template <class World>
  void end_due(const Bytecode& code, World& world) {
    end_each(code, world, [](const Note& note) { return note.end < 1e-9; });
  }
  template <class World>
  void end_all(const Bytecode& code, World& world) {
    end_each(code, world, [](const Note&) { return true; });
  }

  void pass_tick() {
    for (int i = 0; i < count_; ++i) notes_[i].end -= 1;
  }

 private:
  struct Note {
    double pitch, end;
  };

  template <class World>
  void send_note(const Event& event, const Bytecode& code, World& world) {
    const auto velocity = event.named_or_plain("velocity", 1), ms = event.named_or_plain("ms", 2);
    const std::array values{event.values[0], velocity.value_or(usual_velocity), ms.value_or(0)};
    if (event.ticks && (values[0] <= 0 || values[1] <= 0)) return;
    if (event.ticks && !ms) {
      end_each(code, world, [&](const Note& note) {
        return note.pitch == values[0] || note.end < moment + 1e-9;
      });
      if (count_ == static_cast<int>(notes_.size())) return;
      notes_[count_++] = {values[0], moment + *event.ticks};
    }
    detail::send(world, event.tag, values.data(), ms ? 3 : velocity ? 2 : 1);
  }

  template <class World, class Test>
  void end_each(const Bytecode& code, World& world, Test is_over) {
    int kept = 0;
    for (int i = 0; i < count_; ++i) {
      const std::array<double, 2> off{notes_[i].pitch, 0};
      is_over(notes_[i]) ? detail::send(world, code.note_tag.value_or(0), off.data(), 2)
                         : void(notes_[kept++] = notes_[i]);
    }
    count_ = kept;
  }

  std::array<Note, 128> notes_{};
  int count_ = 0;
};

}  // namespace orrery::fsmd::detail
