// Parses the text between double quotes: Tidal's mini-notation, with the grammar that Strudel has.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "orrery/language/pattern/pattern.h"
#include "orrery/language/pattern/pitches.h"
#include "orrery/language/syntax/lexer.h"
#include "orrery/random.h"
#include "orrery/text/suggest.h"

namespace orrery::fsmd::detail {

// Returns `length` bytes of a pattern as a token of their own, so that a mistake is
// underlined there.
inline Token part_of_pattern(const Token& quoted, std::size_t offset, std::size_t length) {
  const std::string_view before = quoted.text.substr(0, offset + 1);
  const std::size_t last_break = before.rfind('\n');
  return {Token::Kind::pattern, quoted.text.substr(offset + 1, length),
          quoted.line + static_cast<int>(std::count(before.begin(), before.end(), '\n')),
          static_cast<int>(last_break == std::string_view::npos ? quoted.column + before.size()
                                                                : before.size() - last_break)};
}

class MiniNotation {
 public:
  // Parses a pattern in double quotes. A word that names a recording in `names` may be spelt as its
  // file is, such as 808-Kick.
  static Pattern parse(const Token& quoted, const Names& names = {}) {
    MiniNotation parser(quoted, names);
    const Part whole = parser.group();
    if (!parser.at_end()) parser.refuse_next("has no place here");
    parser.check_size(whole, 0);
    return std::move(parser.made_);
  }

 private:
  using Kind = PatternNode::Kind;
  static constexpr int max_depth = 48;
  static constexpr double largest_number = 1e9;

  // A parsed node, with bounds on the events that it can produce.
  struct Part {
    int node;
    double rate = 1;    // how many times a cycle the part changes, at its fastest
    double layers = 1;  // events at once
    double least_positive = HUGE_VAL, lowest = HUGE_VAL, highest = -HUGE_VAL;  // of its numbers
    std::optional<int> word{};  // the node of the part's first word, if it has any
    int depth = 1;
    // A step's length relative to the other steps of its sequence, as the 3 of a@3. The weight of a
    // sequence is the sum of its steps' weights.
    Fraction weight = 1;
  };

  MiniNotation(const Token& quoted, const Names& names)
      : quoted_(quoted),
        names_(names),
        text_(quoted.text.substr(1, quoted.text.size() - 2)),
        made_{std::string(text_)} {
    made_.line = quoted.line, made_.column = quoted.column;
    for (const char c : text::join(text::words(text_), " "))
      made_.fingerprint = scramble(made_.fingerprint + static_cast<unsigned char>(c));
  }

  bool at_end() { return peek() == '"'; }
  char peek() {
    while (at_ < text_.size() && (text::is_blank(text_[at_]) || next_is("\xc2\xa0")))
      at_ += next_is("\xc2\xa0") ? 2 : 1;
    return at_ < text_.size() ? text_[at_] : '"';
  }
  bool next_is(std::string_view start) const { return text::starts_with(text_.substr(at_), start); }
  bool accept(char sign) { return peek() == sign && ++at_ > 0; }

  // The word or number that starts here, which may be empty.
  std::string_view word_here() const {
    const auto belongs = [](char c) {
      return is_name_character(c) || std::string_view("#.-~'").find(c) != std::string_view::npos;
    };
    const std::string_view rest = text_.substr(at_);
    const std::string_view word =
        rest.substr(0, std::find_if_not(rest.begin(), rest.end(), belongs) - rest.begin());
    return word.substr(0, word.find("..", 1));
  }
  std::string_view next_word() { return peek(), word_here(); }

  template <class... Parts>
  [[noreturn]] void refuse_from(std::size_t start, const Parts&... parts) const {
    const std::size_t length = text::trim(text_.substr(start, at_ - start)).size();
    part_of_pattern(quoted_, start, std::max<std::size_t>(length, 1)).refuse_here(parts...);
  }
  [[noreturn]] void refuse_next(const char* complaint) {
    if (at_end()) refuse_from(at_, "the pattern ends where a word, a number or '~' should be");
    const std::size_t start = at_;
    at_ += std::max<std::size_t>(word_here().size(), 1);
    while (at_ < text_.size() && text::is_continuation(text_[at_])) ++at_;
    refuse_from(start, text::quote(text_.substr(start, at_ - start)), ' ', complaint,
                " in a pattern");
  }
  void close(char sign, std::size_t opened) {
    if (accept(sign)) return;
    if (!at_end()) refuse_next(sentence("stands where '", sign, "' should be").c_str());
    at_ = opened + 1;
    refuse_from(opened, "this '", text_[opened], "' has no '", sign, "'");
  }

  void check_size(const Part& part, std::size_t start) const {
    if (part.rate > max_pattern_rate)
      refuse_from(start, "this is too fast (at most ", max_pattern_rate, " events a cycle)");
  }

  // Adds a node. Only the first `valued` of its parts supply its events' values. The other parts
  // are settings, such as the 2 of a*2.
  Part add(PatternNode node, const std::vector<Part>& parts = {}, std::size_t valued = SIZE_MAX) {
    Part made{static_cast<int>(made_.nodes.size())};
    for (const Part& part : parts) {
      made.depth = std::max(made.depth, part.depth + 1);
      node.parts.push_back(part.node);
      if (node.parts.size() > valued) continue;
      made.least_positive = std::min(made.least_positive, part.least_positive);
      made.lowest = std::min(made.lowest, part.lowest);
      made.highest = std::max(made.highest, part.highest);
      made.word = made.word ? made.word : part.word;
    }
    bound(made, node, parts);
    if (made.depth > 2 * max_depth)
      refuse_from(at_, "the pattern is nested too deeply (at most ", max_depth, " levels)");
    if (made.node == max_pattern_nodes)
      refuse_from(at_, "the pattern is too long (at most ", max_pattern_nodes, " parts)");
    if (made.layers > max_pattern_layers)
      refuse_from(0, "too many events fall together (at most ", max_pattern_layers, ")");
    made_.nodes.push_back(std::move(node));
    return made;
  }

  static void bound(Part& made, const PatternNode& node, const std::vector<Part>& parts) {
    if (parts.empty()) return;
    const bool are_alternatives = node.kind == Kind::sequence || node.kind == Kind::choice;
    made.rate = 0;
    made.layers = node.kind == Kind::stack ? 0 : 1;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const double share =
          node.ends.empty() ? 1 : (node.ends[i] - (i > 0 ? node.ends[i - 1] : 0)).value();
      const Part& part = parts[i];
      made.rate =
          node.kind == Kind::stack ? made.rate + part.rate : std::max(made.rate, part.rate / share);
      made.layers = node.kind == Kind::stack ? made.layers + part.layers
                    : are_alternatives       ? std::max(made.layers, part.layers)
                                             : made.layers * part.layers;
    }
    const Part &first = parts[0], &last = parts.back();
    if (node.kind == Kind::repeat) made.rate *= node.number.value();
    if (node.kind == Kind::euclid) made.rate = std::max(made.rate, parts[2].highest * made.layers);
    if (node.kind == Kind::fast || node.kind == Kind::slow) {
      const double factor = node.kind == Kind::fast ? last.highest : 1 / last.least_positive;
      made.rate = std::max(last.rate, first.rate * std::max(factor, 0.0) * last.layers);
    }
    if (node.kind == Kind::range) {
      made.rate = std::max(made.rate, (made.highest - made.lowest + 1) * made.layers);
      made.least_positive = std::min(made.least_positive, 1.0);
    }
  }

  Part number(Fraction value) {
    Part made = add({Kind::number, {}, value});
    made.lowest = made.highest = value.value();
    if (0 < value) made.least_positive = value.value();
    return made;
  }

  Part sequence_of(const std::vector<Part>& parts) {
    Fraction total = 0;
    std::vector<Fraction> ends;
    ends.reserve(parts.size());
    for (const Part& part : parts) ends.push_back(total = total + part.weight);
    for (Fraction& end : ends) end = end / total;
    Part made =
        parts.size() == 1 ? parts[0] : add({Kind::sequence, {}, {}, std::move(ends)}, parts);
    made.weight = total;
    return made;
  }

  Part stack_of(const std::vector<Part>& parts) {
    return parts.size() == 1 ? parts[0] : add({Kind::stack}, parts);
  }

  // Parses one or more sequences with one kind of sign between them: ',' or '|' or '.'.
  Part group() {
    std::vector<Part> parts{sequence()};
    const char sign = peek();
    if (sign != ',' && sign != '|' && sign != '.') return parts[0];
    while (accept(sign)) parts.push_back(sequence());
    if (peek() == ',' || peek() == '|' || peek() == '.')
      refuse_next("needs brackets round it, as another such sign comes before it");
    for (Part& part : parts) part.weight = 1;
    return sign == '.' ? sequence_of(parts)
                       : add({sign == ',' ? Kind::stack : Kind::choice}, parts);
  }

  Part sequence() {
    std::vector<Part> parts;
    do parts.push_back(step());
    while (std::string_view("\"]>}),|").find(peek()) == std::string_view::npos &&
           next_word() != ".");
    return sequence_of(parts);
  }

  // Parses a slice and the signs that follow it, as in a*2!3. A slice is a word or a number, or
  // anything in [], <> or {}. The signs apply from left to right. Several `!` add up to one repeat,
  // at the position of the last.
  Part step() {
    peek();
    const std::size_t start = at_;
    Part made = slice();
    Fraction weight = 1, repeats = 1;
    std::vector<std::pair<PatternNode, std::vector<Part>>> changes;
    while (true) {
      if (accept('@') || accept('_')) {
        weight = weight + attached_number(2) - 1;
      } else if (accept('!')) {
        weight = repeats = repeats + attached_number(2) - 1;
        changes.erase(
            std::remove_if(changes.begin(), changes.end(),
                           [](const auto& each) { return each.first.kind == Kind::repeat; }),
            changes.end());
        changes.push_back({{Kind::repeat, {}, repeats}, {}});
      } else if (auto next = change()) {
        changes.push_back(std::move(*next));
      } else {
        break;
      }
      if (!(0 < weight)) refuse_from(start, "this step has no length");
      if (changes.size() > max_depth)
        refuse_from(start, "this step has too many signs (at most ", max_depth, ")");
    }
    for (auto& [node, parts] : changes) {
      if (node.kind == Kind::range) require_numbers(made);
      const std::size_t valued = node.kind == Kind::range ? 2 : 1;
      const bool quickens = node.kind != Kind::slow && node.kind != Kind::degrade;
      parts.insert(parts.begin(), made);
      made = add(std::move(node), parts, valued);
      if (quickens) check_size(made, start);
    }
    made.weight = weight;
    return made;
  }

  std::optional<std::pair<PatternNode, std::vector<Part>>> change() {
    using Change = std::pair<PatternNode, std::vector<Part>>;
    const char sign = peek();
    const std::size_t start = at_;
    if (accept('?')) return Change{{Kind::degrade, {}, attached_number({1, 2})}, {}};
    if (accept('*') || accept('/') || accept(':'))
      return Change{{sign == '*'   ? Kind::fast
                     : sign == '/' ? Kind::slow
                                   : Kind::variant},
                    {require_numbers(slice())}};
    if (next_is("..")) {
      at_ += 2;
      return Change{{Kind::range}, {require_numbers(slice())}};
    }
    if (!accept('(')) return std::nullopt;
    deepen(start);
    std::vector<Part> given;
    do given.push_back(require_numbers(step()));
    while (accept(','));
    --nesting_;
    close(')', start);
    if (given.size() == 2) given.push_back(number(0));
    if (given.size() != 3) refuse_from(start, "write (hits,steps) or (hits,steps,rotation)");
    if (given[1].highest > max_euclid_steps)
      refuse_from(start, "there are too many steps (at most ", max_euclid_steps, ")");
    if (given[0].lowest > given[1].highest)
      refuse_from(start, "there are more hits than steps: in a pattern the order is (hits,steps)");
    return Change{{Kind::euclid}, std::move(given)};
  }

  Part require_numbers(const Part& part) const {
    if (!part.word) return part;
    const PatternNode& node = made_.nodes[*part.word];
    part_of_pattern(quoted_, node.offset, node.word.size())
        .refuse_here(text::quote(node.word), " stands where a number should be");
  }

  // The number that touches the sign before it, as in a@3.
  Fraction attached_number(Fraction otherwise) {
    std::size_t length = 0;
    while (at_ + length < text_.size() &&
           (text::is_digit(text_[at_ + length]) || text_[at_ + length] == '.'))
      ++length;
    const auto value = text::to_number(text_.substr(at_, length));
    if (!value) return otherwise;
    at_ += length;
    return exact(*value, at_ - length);
  }

  Fraction exact(double value, std::size_t start) const {
    if (!(std::abs(value) <= largest_number))
      refuse_from(start, "this number is too large (at most 1e9)");
    return Fraction::near(value, 1'000'000'000);
  }

  void deepen(std::size_t start) {
    if (++nesting_ > max_depth)
      refuse_from(start, "the pattern is nested too deeply (at most ", max_depth, " levels)");
  }

  Part slice() {
    const char opener = peek();
    const std::size_t start = at_;
    if (!accept('[') && !accept('<') && !accept('{')) return spelt_word();
    deepen(start);
    std::vector<Part> rows{opener == '[' ? group() : sequence()};
    while (opener != '[' && accept(',')) rows.push_back(sequence());
    close(opener == '[' ? ']' : opener == '<' ? '>' : '}', start);
    if (opener != '[') {
      // A row is a sequence between commas. Each row is slowed to one step a cycle, which is what
      // <a b> means. A polymeter, {a b, c d e}%4, is then sped up to the number of steps a cycle
      // that follows the '%', or else to the number of steps in its first row.
      const Fraction steps = rows[0].weight;
      for (Part& row : rows) row = add({Kind::slow}, {row, number(row.weight)}, 1);
      rows = {stack_of(rows)};
      if (opener == '{')
        rows = {add({Kind::fast}, {rows[0], accept('%') ? require_numbers(slice()) : number(steps)},
                    1)};
    }
    --nesting_;
    return rows[0];
  }

  // Parses a word and records where it stands, so that an editor can highlight it.
  Part spelt_word() {
    const std::size_t start = at_, first_node = made_.nodes.size();
    const Part made = word();
    for (std::size_t node = first_node; node < made_.nodes.size(); ++node) {
      made_.nodes[node].offset = static_cast<int>(start);
      made_.nodes[node].length = static_cast<int>(at_ - start);
    }
    return made;
  }

  Part word() {
    const std::size_t start = at_;
    const std::string_view spelling = word_here();
    if (spelling.empty() || spelling == "_" || spelling == "." || spelling == "..")
      refuse_next("has no place here");
    at_ += spelling.size();
    if (spelling == "~" || spelling == "-") return add({Kind::rest});
    if (const auto pitch = pitch_of(spelling, start)) return number(*pitch);
    if (spelling.find('\'') != std::string_view::npos) return chord(spelling, start);
    if (!is_name(spelling) &&
        (spelling.size() > max_name_length || !names_.has_recording(spelling)))
      refuse_from(start, text::quote(spelling), " is not a number, a note such as c4, or a name");
    Part made = add({Kind::word, {}, {}, {}, std::string(spelling)});
    made.word = made.node;
    return made;
  }

  std::optional<Fraction> pitch_of(std::string_view spelling, std::size_t start) const {
    const auto value = spelling.empty() || text::is_letter(spelling[0]) ? note_number(spelling)
                                                                        : text::to_number(spelling);
    return value ? std::optional(exact(*value, start)) : std::nullopt;
  }

  Part chord(std::string_view spelling, std::size_t start) {
    const std::size_t mark = spelling.find('\'');
    const std::string_view name = spelling.substr(mark + 1);
    const auto root = pitch_of(spelling.substr(0, mark), start);
    if (!root) refuse_from(start, "a chord begins with a note and its octave, as in a3'min7");
    std::vector<Part> notes;
    for (const int semitones : semitones_of(chords, name))
      notes.push_back(number(*root + semitones));
    if (notes.empty())
      refuse_from(start + mark + 1, "unknown chord ", text::quote(name),
                  text::suggestion(name, names_of(chords)));
    return stack_of(notes);
  }

  const Token& quoted_;
  const Names& names_;
  std::string_view text_;
  Pattern made_;
  std::size_t at_ = 0;
  int nesting_ = 0;
};

}  // namespace orrery::fsmd::detail
