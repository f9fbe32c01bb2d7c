# Tests, multiple comparisons and estimates.

# These are known as soon as p is.
first_fields <- function(result, title, symbol, name) {
  list(
    statistic = `names<-`(result$value, symbol),
    p.value = result$p,
    method = paste0(title, " test (", result$method, ")"),
    alternative = result$hypothesis,
    data.name = name
  )
}

as_htest <- function(result, info, name, with_interval) {
  counts <- lapply(result$groups, `[[`, "counts")
  result$groups <- lapply(result$groups, replace, "counts", NULL)
  test <- c(first_fields(result, result$title, result$symbol, name), list(
    estimate = unlist(result$measures),
    p.method = result$method,
    asymptotic.p.value = result$asymptotic_p,
    groups = rows_to_frame(result$groups),
    anova = if (length(result$anova) > 0) rows_to_frame(result$anova),
    peaks = unlist(result$peaks),
    claims = rows_to_frame(result$claims),
    notes = unlist(result$notes)
  ))
  if (info$correlation) {
    test$estimate <- test$statistic
    test$conf.int <- structure(c(result$low, result$high), conf.level = result$confidence)
  } else {
    test$shift <- result[["estimate"]]
  }
  if (with_interval && !is.null(test$shift)) {
    test$estimate <- c(shift = test$shift)
    test$conf.int <- structure(c(result$low, result$high), conf.level = result$confidence)
    test$measures <- unlist(result$measures)
  }
  if (!is.null(result[["odds_ratio"]])) {
    test$estimate <- c(`odds ratio` = result$odds_ratio)
    ends <- c(result$odds_ratio_low, result$odds_ratio_high)
    test$conf.int <- structure(ends, conf.level = 1 - result$alpha)
  }
  if (info$of_categories) {
    names <- list(test$groups$label, unlist(result$categories))
    test$observed <- matrix(unlist(counts), length(counts), byrow = TRUE, dimnames = names)
    test$cells <- rows_to_frame(result$cells)
  }
  renamed <- c(
    "value", "p", "hypothesis", "measures", "asymptotic_p", "pairs", "figure", "title", "symbol",
    "warnings", "categories"
  )
  structure(
    c(test, result[setdiff(names(result), c(renamed, names(test)))]),
    figure = result$figure, class = c("exactrank_test", "htest")
  )
}

as_comparisons <- function(result) {
  structure(
    rows_to_frame(result$pairs),
    claims = rows_to_frame(result$claims),
    critical = result$critical, groups = rows_to_frame(result$groups), notes = unlist(result$notes),
    confidence = result$confidence, sentence = result$sentence, figure = result$figure,
    class = c("exactrank_comparisons", "data.frame")
  )
}

full_alternative <- function(name) match.arg(sub("-", ".", name), c("two.sided", "greater", "less"))

# R users abbreviate, and name the peak by its label.
with_full_names <- function(options, groups) {
  if (is.character(options$peak)) {
    options$peak_label <- match.arg(options[["peak"]], levels(groups))
    options[["peak"]] <- NULL
  }
  if (!is.null(options$alternative)) options$alternative <- full_alternative(options$alternative)
  options
}

with_alpha <- function(options) {
  if (!is.null(options[["conf.level"]])) {
    if (!is.null(options[["alpha"]])) stop("give alpha or conf.level, not both", call. = FALSE)
    options$alpha <- round(1 - options$conf.level, 14)
  }
  replace(options, "conf.level", NULL)
}

is_sample <- function(x) (is.numeric(x) || is.ordered(x)) && is.null(dim(x))

samples_for <- function(info, x, data, blocked, subset) {
  if (all(is_sample(x), is_sample(data), info$two_groups | info$takes_blocks)) {
    x <- list(x = x, y = data)
    data <- NULL
  }
  if (all(is_sample(x), info$paired)) x <- list(difference = x)
  observed <- observations(x, data, blocked || info$two_way, subset)
  if (!is.null(observed$censored) && !info$takes_censored) refuse_times()
  observed
}

name_of <- function(expression) {
  paste(deparse(expression, 500L, TRUE, control = NULL), collapse = " ")
}

run_test <- function(statistic, x, data, name, blocked, subset, options) {
  info <- statistic_info(statistic)
  observed <- if (info$correlation) {
    variables(x, data, subset)
  } else if (info$of_categories) {
    categories_for(info, x, data, blocked, subset)
  } else {
    samples_for(info, x, data, blocked, subset)
  }
  with_interval <- isTRUE(c(options[["conf.int"]], info$paired)[1])
  if (length(options) > 0) {
    names(options)[names(options) == "mu"] <- "null_shift"
    options <- with_alpha(replace(options, "conf.int", NULL))
    options <- with_full_names(checked_options(options, "test"), observed$groups)
  }
  request <- request_for(observed, c(list(statistic = statistic), options))
  result <- answer_to("brief test", request)
  if (info$comparison) {
    return(as_comparisons(result))
  }
  if (!is.null(observed$name)) name <- observed$name
  if (is.null(result$brief)) {
    return(as_htest(result, info, name, with_interval))
  }
  `attributes<-`(first_fields(result, info$title, info$symbol, name), list(
    names = c("statistic", "p.value", "method", "alternative", "data.name"),
    request = c(request, with_interval = with_interval),
    class = c("exactrank_pending", "exactrank_test", "htest")
  ))
}

rank_test <- function(statistic, x, data = NULL, ..., blocked = FALSE, subset = NULL) {
  rows <- list(rows = substitute(subset), frame = parent.frame())
  run_test(statistic, x, data, name_of(substitute(x)), blocked, rows, list(...))
}

named_test <- function(statistic) {
  force(statistic)
  function(x, data = NULL, ..., blocked = FALSE, subset = NULL) {
    rows <- list(rows = substitute(subset), frame = parent.frame())
    run_test(statistic, x, data, name_of(substitute(x)), blocked, rows, list(...))
  }
}

# Each of these statistics has a function of its name, with underscores for hyphens.
local(for (statistic in c(
  "kruskal-wallis", "jonckheere", "mack-wolfe", "mack-wolfe-unknown", "fligner-wolfe",
  "mann-whitney", "friedman", "mack-skillings", "page", "skillings-mack", "durbin", "steel-dwass",
  "hayter-stone", "damico-wolfe", "mann-whitney-pairs", "nemenyi", "nemenyi-control",
  "mack-skillings-pairs", "tukey", "bonferroni", "signed-rank", "signed-rank-pairs", "dunn",
  "dunn-control", "steel", "conover", "conover-blocks", "quade", "van-elteren", "brunner-munzel",
  "cochran-q", "dunnett", "ansari-bradley", "van-der-waerden", "savage", "fisher-pitman", "mood",
  "klotz", "log-rank", "gehan", "spearman", "kendall", "fisher", "chi-square", "likelihood-ratio",
  "cochran-armitage", "mcnemar", "mantel-haenszel", "kolmogorov-smirnov", "anderson-darling"
)) {
  assign(chartr("-", "_", statistic), named_test(statistic), topenv())
})
sign_test <- named_test("sign") # so as not to mask base::sign
median_test <- named_test("median") # so as not to mask stats::median
anova_test <- named_test("anova") # so as not to mask stats::anova

estimate <- function(x, data = NULL, alpha = 0.05, contrast = NULL, ..., subset = NULL) {
  observed <- observations(x, data, FALSE, list(rows = substitute(subset), frame = parent.frame()))
  if (!is.null(observed$blocks)) stop("estimate takes independent groups", call. = FALSE)
  if (!is.null(observed$censored)) refuse_times()
  options <- c(list(...), if (!missing(alpha)) list(alpha = alpha))
  options <- checked_options(with_alpha(options), "estimate")
  result <- call_on_observations("estimate", observed, c(list(contrast = contrast), options))
  structure(
    rows_to_frame(result$pairs),
    effects = stats::setNames(unlist(result$effects), rows_to_frame(result$groups)$label),
    contrast = result$contrast, confidence = result$confidence, method = result$method,
    sentence = result$sentence, figure = result$figure,
    class = c("exactrank_comparisons", "data.frame")
  )
}
