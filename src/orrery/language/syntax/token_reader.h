// Steps through the tokens for the parser, and says what was expected where one is wrong.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "orrery/language/syntax/lexer.h"
#include "orrery/text/suggest.h"

namespace orrery::fsmd {

class TokenReader {
 public:
  explicit TokenReader(std::string_view source) : tokens_(tokenize(source)) {}

  const std::vector<Token>& tokens() const { return tokens_; }
  std::size_t position() const { return at_; }
  const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
  }
  bool at_end() const { return peek().kind == Token::Kind::end; }
  bool at(std::string_view word) const { return tokens_[at_].is(word); }
  const Token& take() { return at_end() ? peek() : tokens_[at_++]; }

  bool accept(std::string_view word) {
    const bool found = at(word);
    if (found) take();
    return found;
  }

  void expect(std::string_view word) {
    if (accept(word)) return;
    peek().refuse_here(
        "expected '", word, "', found ", peek().shown(),
        at("=") ? " (write '==' to compare)" : text::suggestion(peek().text, {word}));
  }

  const Token& expect_name(const char* of_what) {
    if (peek().kind == Token::Kind::name) return take();
    peek().refuse_here(
        "expected the name of ", of_what, ", found ", peek().shown(),
        peek().kind == Token::Kind::keyword ? ", which is a word of the language" : "");
  }

  // Takes the 'end' of the block that `opener` began. If it is missing, the error names `opener`.
  void expect_end(const Token& opener) {
    if (accept("end")) return;
    std::string hint;
    for (auto at = static_cast<std::size_t>(&opener - tokens_.data()); at + 1 < at_; ++at) {
      if (tokens_[at].is("else") && tokens_[at + 1].is("if") && hint.empty())
        hint = sentence(" (for the 'else if' of line ", tokens_[at].line, ", write 'elseif')");
    }
    peek().refuse_here("expected 'end' for the ", opener.shown(), " of line ", opener.line,
                       ", found ", peek().shown(), hint);
  }

  // True if the brackets that open at the next token contain a comma. Commas inside nested brackets
  // do not count.
  bool brackets_hold_a_comma() const {
    int depth = 0;
    for (std::size_t at = at_; at < tokens_.size(); ++at) {
      const Token& token = tokens_[at];
      depth += (token.is("(") || token.is("[")) - (token.is(")") || token.is("]"));
      if (depth <= 0 || (depth == 1 && token.is(","))) return depth == 1;
    }
    return false;
  }

  // Returns the FNV-1a hash of the tokens from position `from` up to, but not including, `to`.
  std::uint64_t fingerprint(std::size_t from, std::size_t to) const {
    std::uint64_t hash = 0xcbf29ce484222325;
    const auto add = [&](char c) { hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3; };
    for (; from < to; ++from, add(' ')) {
      for (const char c : tokens_[from].text) add(c);
    }
    return hash;
  }
  std::uint64_t fingerprint(std::size_t from) const { return fingerprint(from, at_); }

  // Runs `parse` one level of nesting deeper. Nesting beyond max_nesting is refused, because deep
  // recursion would overflow the stack.
  template <class Parse>
  auto nested(Parse&& parse) {
    if (++nesting_ > max_nesting)
      peek().refuse_here("nested too deeply (at most ", max_nesting, " levels)");
    auto parsed = parse();
    --nesting_;
    return parsed;
  }

 private:
  std::vector<Token> tokens_;
  std::size_t at_ = 0;
  int nesting_ = 0;
};

inline void require_room(const Token& at, std::size_t used, std::size_t limit, const char* what) {
  if (used >= limit) at.refuse_here("too many ", what, " (at most ", limit, ")");
}

}  // namespace orrery::fsmd
