// Steps through the tokens for the parser, and says what was expected where one is wrong.
#pragma once

#include <string_view>
#include <vector>

#include "orrery/fsmd/lexer.h"
#include "orrery/text/suggest.h"

namespace orrery::fsmd {

class TokenReader {
 public:
  explicit TokenReader(std::string_view source) : tokens_(tokenize(source)) {}

  const Token& peek() const { return tokens_[at_]; }
  bool at_end() const { return peek().kind == Token::Kind::end; }
  bool at(std::string_view word) const { return peek().is(word); }
  const Token& take() { return at_end() ? peek() : tokens_[at_++]; }

  bool accept(std::string_view word) {
    const bool found = at(word);
    if (found) take();
    return found;
  }

  void expect(std::string_view word) {
    if (accept(word)) return;
    peek().blame("expected '", word, "', found ", peek().shown(),
                 at("=") ? " (write '==' to compare)" : text::suggestion(peek().text, {word}));
  }

  const Token& expect_name(const char* of_what) {
    if (peek().kind == Token::Kind::name) return take();
    peek().blame("expected the name of ", of_what, ", found ", peek().shown(),
                 peek().kind == Token::Kind::keyword ? ", which is a word of the language" : "");
  }

  // Runs `parse` one level down, as deep recursion would overflow the stack.
  template <class Parse>
  auto nested(Parse&& parse) {
    if (++nesting_ > max_nesting)
      peek().blame("nested too deeply (at most ", max_nesting, " levels)");
    auto parsed = parse();
    --nesting_;
    return parsed;
  }

 private:
  std::vector<Token> tokens_;
  std::size_t at_ = 0;
  int nesting_ = 0;
};

}  // namespace orrery::fsmd
