// Gives the registers and the tables their initial values. This happens outside any tick.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "orrery/language/runtime/datapath.h"

namespace orrery::fsmd::detail {

// Each public function returns false if the code of an initial value ran away.
//
// Random initial values come from a stream of their own. So the ticks draw the same numbers however
// often a program is loaded.
class Loader {
 public:
  explicit Loader(const Datapath& data)
      : stack_(data.code(), data.program().functions.empty() ? 0 : max_call_depth),
        draws_(data.code().initializers.size()) {}

  template <class World>
  bool load(Datapath& data, World& world) {
    drawn_ = 0;
    return load_each(data, world, [](std::size_t) -> const Draws* { return nullptr; });
  }

  // Loads after an edit. For each initializer whose contents are kept, `carried` has its old index.
  template <class World>
  bool load_after(const Loader& old, const std::vector<std::optional<int>>& carried, Datapath& data,
                  World& world) {
    drawn_ = old.drawn_;
    return load_each(data, world, [&](std::size_t i) -> const Draws* {
      const std::optional<int>& before = carried[i];
      return before ? &old.draws_[*before] : nullptr;
    });
  }

  // Reloads the registers of a machine that starts again while it plays. The tables keep their
  // contents, and random numbers come from the ticks' stream.
  template <class World>
  bool load_registers(Datapath& data, World& world) {
    credit_.refill(data.work_a_tick);
    const auto& all = data.code().initializers;
    const bool is_loaded = std::all_of(all.begin(), all.end(), [&](const Initializer& each) {
      return each.is_table || run(each.address, data, data.random, world);
    });
    data.work_out_invariants();
    return is_loaded;
  }

  template <class World>
  bool define(const Definition& definition, Datapath& data, World& world) {
    const std::optional<Draws> draws = run_aside(definition.address, drawn_, data, world);
    drawn_ = draws ? draws->to : drawn_;
    return draws.has_value();
  }

 private:
  // The range of draws that one initializer took from the random stream.
  struct Draws {
    std::uint64_t from = 0, to = 0;

    bool overlaps(const Draws& other) const {
      return std::max(from, other.from) < std::min(to, other.to);
    }
  };

  // An initializer that an edit adds never gets the random numbers that an older one already has.
  template <class World, class Inherited>
  bool load_each(Datapath& data, World& world, Inherited inherited) {
    const auto is_taken = [&](const Draws& draws, std::size_t by) {
      for (std::size_t other = 0; draws.to > draws.from && other < draws_.size(); ++other) {
        const Draws* theirs = other < by ? &draws_[other] : inherited(other);
        if (theirs != nullptr && theirs->overlaps(draws)) return true;
      }
      return false;
    };
    credit_ = {};
    std::optional<Draws> draws = Draws{};
    std::uint64_t next = 0;
    for (std::size_t i = 0; i < draws_.size() && draws; ++i) {
      const int address = data.code().initializers[i].address;
      draws = run_aside(address, next, data, world);
      next = draws ? draws->to : next;
      if (draws && inherited(i) == nullptr && is_taken(*draws, i))
        draws = run_aside(address, drawn_, data, world);
      draws_[i] = inherited(i) != nullptr ? *inherited(i) : draws.value_or(Draws{});
      drawn_ = std::max(drawn_, draws_[i].to);
    }
    credit_ = {};
    data.work_out_invariants();
    return draws.has_value();
  }

  template <class World>
  std::optional<Draws> run_aside(int address, std::uint64_t first_draw, Datapath& data,
                                 World& world) {
    Random aside(~data.random.seed());
    aside.go_to_draw(first_draw);
    if (!run(address, data, aside, world)) return std::nullopt;
    return Draws{first_draw, aside.draws()};
  }

  template <class World>
  bool run(int address, Datapath& data, Random& stream, World& world) {
    // A function reads the invariants, which may depend on what has just been loaded.
    for (const Instruction* each = &data.code().instructions[address];
         each->opcode != Opcode::finish; ++each) {
      if (each->opcode != Opcode::call) continue;
      data.work_out_invariants();
      break;
    }
    begin_turn(world);
    stack_.clear();
    OneTurn once;
    return !has_run_away(data.run(address, stack_, credit_, {stream}, nullptr, world, once).why);
  }

  CallStack stack_;
  Credit credit_;
  std::vector<Draws> draws_;  // by initializer
  std::uint64_t drawn_ = 0;   // the end of all the draws so far
};

}  // namespace orrery::fsmd::detail
