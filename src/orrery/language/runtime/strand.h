// A strand is one running copy of a routine: a coroutine, which is resumed when its wait is over.
#pragma once

#include <cassert>

#include "orrery/language/runtime/datapath.h"

namespace orrery::fsmd::detail {

// A strand holds only its position in the code, its saved locals and the random stream that
// `seed` gave it. So a routine can have many strands, and a copy of a strand can run on a copy
// of the datapath.
class Strand {
 public:
  enum class Status { playing, halted, failed };

  Status status = Status::playing;
  Credit credit;

  Strand(const Routine& routine, const RoutineCode& compiled, const Bytecode& code)
      : routine_(&routine), top_(compiled.address), stack_(code, compiled.call_depth) {}

  // Moves the strand to the top of another routine. That routine's calls must fit in the
  // strand's stack.
  void turn_to(const Routine& routine, const RoutineCode& compiled) {
    routine_ = &routine;
    top_ = compiled.address;
    credit = {};
    go_to_top();
  }

  const Routine& routine() const { return *routine_; }
  bool is_playing() const { return status == Status::playing; }

  // The address of the `wait` at which the strand stands. Nothing if it has stopped or
  // has not begun.
  std::optional<int> wait() const { return is_playing() ? wait_ : std::nullopt; }

  void go_to_top() {
    status = Status::playing;
    wait_.reset();
    stack_.clear();
    is_seeded_ = false;
  }

  // Takes over the position and the locals of `old`, a strand of the same routine before an edit.
  // `moved` maps the old address of a wait or a call to its new one.
  template <class Moved>
  void stand_in_for(const Strand& old, Moved moved) {
    go_to_top();
    status = old.status;
    own_stream_ = old.own_stream_;
    is_seeded_ = old.is_seeded_;
    if (const auto waiting = old.wait()) {
      wait_ = moved(*waiting);
      stack_.take_from(old.stack_, moved);
    }
  }

  // Runs up to the next wait, and returns that wait's length in ticks. Returns 0 if the strand
  // stops instead, or if it reaches the end of its voice in live~ and so is back at the top.
  template <class World, class Pace>
  double resume(Datapath& data, Random& stream, World& world, Pace& pace) {
    assert(is_playing());
    double* frame = data.memory.data() + data.code().frame;
    if (wait_) stack_.restore(frame, data.code().instructions[*wait_].d());
    const auto [why, at, is_seeded] =
        data.run(wait_ ? *wait_ + 1 : top_, stack_, credit,
                 {is_seeded_ ? own_stream_ : stream, own_stream_}, routine_, world, pace);
    is_seeded_ = is_seeded;
    if (why == Stop::finished) return wait_.reset(), 0;
    if (why != Stop::waits) {
      status = why == Stop::halts ? Status::halted : Status::failed;
      return 0;
    }
    wait_ = data.address_of(at);
    stack_.save(frame, at.d());
    return data.memory[at.a()];
  }

 private:
  const Routine* routine_;
  int top_;
  std::optional<int> wait_;
  CallStack stack_;
  Random own_stream_;
  bool is_seeded_ = false;
};

}  // namespace orrery::fsmd::detail
