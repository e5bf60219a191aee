// Stores the number of the state that a machine executes next. `hold` is the synchronous reset of
// Tavares and Fornari: while it is on, every tick executes state 0. While `loop` is on, a machine
// that has halted starts again at state 0.
#pragma once

namespace orrery::fsmd {

class StateRegister {
 public:
  static constexpr int halted = -1;

  // The state of the coming tick, or `halted`.
  int next() const { return restarts() ? 0 : next_; }
  bool restarts() const { return hold_ || (loop_ && next_ == halted); }
  // Ends a tick with the state that the machine's logic chose, or `halted`.
  void clock(int chosen) { next_ = hold_ ? 0 : chosen; }
  void jump(int state) { next_ = state; }

  void set_hold(bool on) { hold_ = on; }
  void set_loop(bool on) { loop_ = on; }
  bool holds() const { return hold_; }
  bool loops() const { return loop_; }

 private:
  int next_ = 0;
  bool hold_ = false;
  bool loop_ = false;
};

}  // namespace orrery::fsmd
