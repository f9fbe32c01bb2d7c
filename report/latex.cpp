// pdfLaTeX stops at a character that its fonts lack, and the output may rely on no package.
#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <string_view>

#include "report/report.hpp"

namespace exactrank::report {
namespace {

struct Spelling {
  char32_t character;
  std::string_view command;
};

// Brackets and stars are braced, since after a line break they would be taken as its arguments.
constexpr auto text_spellings = std::to_array<Spelling>({{U'\\', "\\textbackslash{}"},
                                                         {U'~', "\\textasciitilde{}"},
                                                         {U'^', "\\textasciicircum{}"},
                                                         {U'<', "\\textless{}"},
                                                         {U'>', "\\textgreater{}"},
                                                         {U'|', "\\textbar{}"},
                                                         {U'`', "\\textasciigrave{}"},
                                                         {U'[', "{[}"},
                                                         {U']', "{]}"},
                                                         {U'*', "{*}"},
                                                         {U'&', "\\&"},
                                                         {U'%', "\\%"},
                                                         {U'$', "\\$"},
                                                         {U'#', "\\#"},
                                                         {U'_', "\\_"},
                                                         {U'{', "\\{"},
                                                         {U'}', "\\}"},
                                                         {U'ß', "\\ss{}"},
                                                         {U'æ', "\\ae{}"},
                                                         {U'Æ', "\\AE{}"},
                                                         {U'œ', "\\oe{}"},
                                                         {U'Œ', "\\OE{}"},
                                                         {U'ø', "\\o{}"},
                                                         {U'Ø', "\\O{}"},
                                                         {U'ł', "\\l{}"},
                                                         {U'Ł', "\\L{}"},
                                                         {U'ı', "\\i{}"},
                                                         {U'–', "\\textendash{}"},
                                                         {U'—', "\\textemdash{}"},
                                                         {U'‘', "\\textquoteleft{}"},
                                                         {U'’', "\\textquoteright{}"},
                                                         {U'“', "\\textquotedblleft{}"},
                                                         {U'”', "\\textquotedblright{}"},
                                                         {U'…', "\\dots{}"},
                                                         {U'†', "\\dag{}"},
                                                         {U'‡', "\\ddag{}"},
                                                         {U'§', "\\S{}"},
                                                         {U'£', "\\pounds{}"},
                                                         {U'€', "\\texteuro{}"},
                                                         {U'©', "\\copyright{}"},
                                                         {U'®', "\\textregistered{}"},
                                                         {U'™', "\\texttrademark{}"},
                                                         {U'‰', "\\textperthousand{}"}});

constexpr auto math_spellings =
    std::to_array<Spelling>({{U'α', "\\alpha"},     {U'β', "\\beta"},       {U'γ', "\\gamma"},
                             {U'δ', "\\delta"},     {U'ε', "\\varepsilon"}, {U'ζ', "\\zeta"},
                             {U'η', "\\eta"},       {U'θ', "\\theta"},      {U'ι', "\\iota"},
                             {U'κ', "\\kappa"},     {U'λ', "\\lambda"},     {U'μ', "\\mu"},
                             {U'ν', "\\nu"},        {U'ξ', "\\xi"},         {U'π', "\\pi"},
                             {U'ρ', "\\rho"},       {U'ς', "\\varsigma"},   {U'σ', "\\sigma"},
                             {U'τ', "\\tau"},       {U'υ', "\\upsilon"},    {U'φ', "\\varphi"},
                             {U'χ', "\\chi"},       {U'ψ', "\\psi"},        {U'ω', "\\omega"},
                             {U'ο', "o"},           {U'Γ', "\\Gamma"},      {U'Δ', "\\Delta"},
                             {U'Θ', "\\Theta"},     {U'Λ', "\\Lambda"},     {U'Ξ', "\\Xi"},
                             {U'Π', "\\Pi"},        {U'Σ', "\\Sigma"},      {U'Υ', "\\Upsilon"},
                             {U'Φ', "\\Phi"},       {U'Ψ', "\\Psi"},        {U'Ω', "\\Omega"},
                             {U'µ', "\\mu"},        {U'∆', "\\Delta"},      {U'≤', "\\leq"},
                             {U'≥', "\\geq"},       {U'≠', "\\neq"},        {U'≈', "\\approx"},
                             {U'±', "\\pm"},        {U'×', "\\times"},      {U'÷', "\\div"},
                             {U'·', "\\cdot"},      {U'∞', "\\infty"},      {U'→', "\\rightarrow"},
                             {U'←', "\\leftarrow"}, {U'↑', "\\uparrow"},    {U'↓', "\\downarrow"},
                             {U'−', "-"},           {U'°', "{}^\\circ"},    {U'′', "'"},
                             {U'⁺', "{}^+"},        {U'⁻', "{}^-"},         {U'⁰', "{}^0"},
                             {U'¹', "{}^1"},        {U'²', "{}^2"},         {U'³', "{}^3"},
                             {U'⁴', "{}^4"},        {U'⁵', "{}^5"},         {U'⁶', "{}^6"},
                             {U'⁷', "{}^7"},        {U'⁸', "{}^8"},         {U'⁹', "{}^9"},
                             {U'₀', "{}_0"},        {U'₁', "{}_1"},         {U'₂', "{}_2"},
                             {U'₃', "{}_3"},        {U'₄', "{}_4"},         {U'₅', "{}_5"},
                             {U'₆', "{}_6"},        {U'₇', "{}_7"},         {U'₈', "{}_8"},
                             {U'₉', "{}_9"}});

/// By combining character.
constexpr auto accent_spellings = std::to_array<Spelling>({{0x300, "`"},
                                                           {0x301, "'"},
                                                           {0x302, "^"},
                                                           {0x303, "~"},
                                                           {0x304, "="},
                                                           {0x306, "u"},
                                                           {0x307, "."},
                                                           {0x308, "\""},
                                                           {0x30A, "r"},
                                                           {0x30B, "H"},
                                                           {0x30C, "v"},
                                                           {0x323, "d"},
                                                           {0x327, "c"}});

std::string_view command_for(utf8proc_int32_t character, std::span<const Spelling> spellings) {
  const auto found =
      std::ranges::find(spellings, static_cast<char32_t>(character), &Spelling::character);
  return found == spellings.end() ? "" : found->command;
}

/// Empty unless it is a Latin letter with one accent that TeX can draw.
std::string accented_letter(utf8proc_int32_t character) {
  std::array<utf8proc_int32_t, 2> parts{};
  if (utf8proc_decompose_char(character, parts.data(), parts.size(), UTF8PROC_DECOMPOSE, nullptr) !=
          2 ||
      parts[0] > 'z')
    return {};
  const std::string_view accent = command_for(parts[1], accent_spellings);
  return accent.empty() ? "" : fmt::format("\\{}{{{}}}", accent, static_cast<char>(parts[0]));
}

std::string latex_character(utf8proc_int32_t character, std::string_view bytes) {
  if (const std::string_view own = command_for(character, text_spellings); !own.empty())
    return std::string(own);
  if (character == 0xA0) return "~";
  if (character < 0x7F) return character < ' ' ? " " : std::string(bytes);
  if (const std::string_view own = command_for(character, math_spellings); !own.empty())
    return fmt::format("\\ensuremath{{{}}}", own);
  if (std::string letter = accented_letter(character); !letter.empty()) return letter;
  // XeLaTeX and LuaLaTeX set the character itself, and pdfLaTeX its number.
  const std::string number = fmt::format("{{[U+{:04X}]}}", character);
  return character < 0xA0
             ? number
             : fmt::format(R"(\ifdefined\Umathchar{{}}{}\else{}\fi{{}})", bytes, number);
}

}  // namespace

std::string latex_text(std::string_view text) {
  std::string out;
  while (!text.empty()) {
    utf8proc_int32_t character = 0;
    const auto length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                         std::ssize(text), &character);
    const std::string_view bytes = text.substr(0, std::max<utf8proc_ssize_t>(length, 1));
    const std::string own = length > 0 ? latex_character(character, bytes) : "?";
    if (out.ends_with('-') && own == "-") out += "{}";  // or they would join into a dash
    out += own;
    text.remove_prefix(bytes.size());
  }
  return out;
}

}  // namespace exactrank::report
