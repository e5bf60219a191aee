// When a governor's chain plays, against the rules of docs/reference.md.
#include "orrery/polyphony/chain.h"

#include "catch.h"

namespace orrery::polyphony {

TEST_CASE("An event chain plays when it runs, none of its notes sounds and the bank has room") {
  Chain chain;
  chain.maximum = 4;
  CHECK(!chain.take_turn(0));
  chain.running = true;
  CHECK(chain.take_turn(31) == Chain::Turn::play);
  chain.timing_first = true;
  CHECK(!chain.take_turn(32));
  chain.set_voices(1);
  CHECK(!chain.take_turn(1));
  chain.set_voices(0);
  chain.waits_for_old_chain = true;
  CHECK(!chain.take_turn(0));
}

TEST_CASE("A clock, a pace or a trigger waits for room, unless timing comes first") {
  for (const int source : {0, 1, 2}) {
    Chain chain;
    chain.running = source != 2;
    chain.period = source == 0 ? 100 : 0;
    chain.keeps_pace = source == 1;
    const auto turn = [&] { return chain.triggered = source == 2, chain.take_turn(0); };
    chain.maximum = 2;
    chain.set_voices(1);
    CHECK(turn() == Chain::Turn::play);
    chain.set_voices(2);
    CHECK(!turn());
    chain.timing_first = true;
    CHECK(turn() == Chain::Turn::pass_over);
    chain.due = false;
    CHECK(!chain.take_turn(0));
  }
}

TEST_CASE("A sequence that leaves is held until the chain falls silent") {
  Chain chain;
  chain.set_member(2, true);
  chain.set_member(3, true);
  chain.set_ready(3, true);
  chain.set_ready(4, true);
  CHECK(chain.playable() == 0b1000);
  chain.set_voices(1);
  chain.set_member(2, false);
  CHECK((chain.members() == 0b1000 && chain.held() == 0b1100));
  chain.set_voices(0);
  CHECK(chain.held() == 0b1000);
}

}  // namespace orrery::polyphony
