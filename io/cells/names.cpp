#include "io/cells/names.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"

namespace exactrank::io {
namespace {

constexpr std::size_t longest_name = 60;

bool is_among(std::string_view words, const std::string& word) {
  return !word.empty() && word.find(' ') == std::string::npos &&
         words.find(" " + word + " ") != std::string_view::npos;
}

/// In lower case, cut at punctuation, at digits, and where a capital follows a small letter.
std::vector<std::string> words_of(std::string_view name) {
  std::vector<std::string> words{""};
  char last = ' ';
  for (const char c : name) {
    const bool capital = c >= 'A' && c <= 'Z';
    const bool letter = capital || (c >= 'a' && c <= 'z') || static_cast<unsigned char>(c) >= 0x80;
    if ((!letter || (capital && last >= 'a' && last <= 'z')) && !words.back().empty())
      words.emplace_back();
    if (letter) words.back() += c;
    last = c;
  }
  std::erase(words, "");
  std::ranges::transform(words, words.begin(), folded);
  return words;
}

}  // namespace

bool is_named_like(Meaning role, std::string_view name) {
  // In the order of `Meaning`. The commonest are also in German, French, Spanish and Portuguese.
  constexpr std::array<std::string_view, 13> names{
      // value
      " value values y response score result measurement outcome wert valeur valor ",
      // group
      " group groups treatment treatments trt treat dose condition method algorithm classifier arm "
      "level ind gruppe behandlung groupe traitement grupo tratamiento tratamento ",
      // factor
      " variety cultivar genotype strain species diet feed drug fertilizer fertiliser medium "
      "concentration conc model ",
      // occasion
      " time timepoint day week month visit period session phase occasion pre post monday friday "
      "january ",
      // block
      " block blocks subject subjects subj participant patient judge rater dataset person "
      "individual panelist proband sujet bloc bloque bloco stratum strata centre center ",
      // row_name
      " id row index obs observation no # nr rep replicate run case unnamed iteration seed fold "
      "pid ",
      // replicate
      " r rep reps repl replica replicate replication repeat repetition run trial sample specimen "
      "code obs observation measurement measure reading value block subject patient participant "
      "judge rater dataset set fold seed plot animal mouse rat plant wdh wiederholung répétition "
      "réplica repetición repetição repeticao ",
      // control
      " control ctrl placebo baseline before untreated vehicle sham kontrolle témoin controle ",
      // covariate
      " age sex gender height weight bmi year date ",
      // count
      " # n no nr num number count size instances attributes features classes ",
      // remark
      " remark remarks comment comments note notes ",
      // event
      " event events status fustat dead death died delta failed alive cens censor censored "
      "censoring cnsr ",
      // unit
      " unit units g kg mg ug ng t lb lbs oz m cm mm nm km in ft ha l ml dl s ms sec min h hr "
      "hours days weeks years mmol mol ppm ppb mmhg kpa mpa pa bpm hz kcal kj mv db iu usd eur "
      "points percent "};
  if (name.size() > longest_name) return false;
  std::string word = folded(name);
  word.erase(std::min(word.size(), word.find_first_of("([:")));  // units, and "Unnamed: 0"
  word = trimmed(word);
  for (const std::string_view suffix : {".", "_id", " id", ".id", "_name", " name", " no", "_no"}) {
    if (word.ends_with(suffix)) word.erase(word.size() - suffix.size());
  }
  if (is_among(names.at(static_cast<std::size_t>(role)), word)) return true;
  if (role == Meaning::count) return word.starts_with('#');
  if (role != Meaning::row_name && role != Meaning::event) return false;
  const std::vector<std::string> words = words_of(name);
  if (role == Meaning::event) return words.size() > 1 && is_named_like(role, words.back());
  return words.size() > 1 && words.back() == "id";
}

SummaryName summary_name(std::string_view name) {
  constexpr std::string_view sure =
      " total totals subtotal sum mean means average averages avg ave median sd std stdev stddev "
      "sem variance deviation geomean iqr minimum maximum rank ranks ranking wins losses overall "
      "mittelwert summe gesamt moyenne promedio média ";
  constexpr std::string_view unsure =
      " win won loss lost tie ties tied draw draws best worst min max count all se cv var range w "
      "t l n p media ";
  constexpr std::string_view joining =
      " of the no num number times grand row column arithmetic geometric standard dev deviation "
      "error "
      "rate score accuracy acc value values result results top and ";
  if (name.size() > longest_name) return SummaryName::no;
  int sure_words = 0;
  int unsure_words = 0;
  int other_words = 0;
  const std::vector<std::string> words = words_of(name);
  for (const std::string& word : words) {
    sure_words += is_among(sure, word) ? 1 : 0;
    unsure_words += is_among(unsure, word) ? 1 : 0;
    other_words +=
        is_among(sure, word) || is_among(unsure, word) || is_among(joining, word) ? 0 : 1;
  }
  // "T1" and "mean2" are labels.
  if (sure_words + unsure_words == 0 || numbered_stem(name)) return SummaryName::no;
  if (other_words > 0) return sure_words > 0 ? SummaryName::perhaps : SummaryName::no;
  return sure_words > 0 || words.size() > 1 || name.starts_with('#') ? SummaryName::surely
                                                                     : SummaryName::perhaps;
}

bool has_evident_order(const std::vector<std::string>& categories) {
  constexpr std::array scales{
      "|none|no|absent|never|normal|minimal|trace|slight|rarely|very low|mild|low|small|some|"
      "sometimes|partial|moderate|medium|mid|often|marked|high|large|severe|very high|very severe|"
      "complete|always|extreme|",
      "|very poor|very bad|poor|bad|fair|average|good|very good|excellent|",
      "|much worse|worse|same|no change|unchanged|improved|better|much better|much improved|",
      "|strongly disagree|disagree|neutral|agree|strongly agree|",
      "|i|ii|iii|iv|v|vi|",
      "|a|b|c|d|e|f|g|h|i|j|k|l|m|n|o|p|q|r|s|t|u|v|w|x|y|z|"};
  const auto follows = [&categories](std::string_view scale) {
    std::size_t at = 0;
    for (const std::string& own : categories) at = scale.find("|" + folded(own) + "|", at);
    return at != std::string_view::npos;
  };
  // Ranges and stages are in the order of their first numbers.
  std::vector<double> numbers;
  for (const std::string& own : categories) {
    const std::size_t first = std::min(own.size(), own.find_first_of("0123456789"));
    if (const auto number = parse_any_number(
            own.substr(first, own.find_first_not_of("0123456789.", first) - first)))
      numbers.push_back(*number);
  }
  return categories.size() <= 2 || std::ranges::any_of(scales, follows) ||
         (numbers.size() == categories.size() && std::ranges::is_sorted(numbers));
}

std::string first_word(std::string_view name) {
  const std::vector<std::string> words = words_of(name.substr(0, longest_name));
  return words.empty() ? "" : words.front();
}

std::optional<std::string> numbered_stem(std::string_view name) {
  if (name.empty() || !is_digit(name.back())) return {};
  const std::size_t end = name.find_last_not_of("0123456789 _.-#");
  return folded(name.substr(0, end == std::string_view::npos ? 0 : end + 1));
}

}  // namespace exactrank::io
