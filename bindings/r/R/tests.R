# Tests, multiple comparisons and estimates.

as_htest <- function(result, info, name, with_interval) {
  test <- list(
    statistic = stats::setNames(result$value, info$symbol),
    p.value = result$p,
    method = paste0(info$title, " test (", result$method, ")"),
    alternative = result$hypothesis,
    data.name = name,
    estimate = unlist(result$measures),
    p.method = result$method,
    asymptotic.p.value = result$asymptotic_p,
    groups = rows_to_frame(result$groups),
    anova = if (length(result$anova) > 0) rows_to_frame(result$anova),
    peaks = unlist(result$peaks),
    notes = unlist(result$notes)
  )
  if (!is.null(result[["estimate"]])) test$shift <- result[["estimate"]]
  if (with_interval && !is.null(test$shift)) {
    test$estimate <- c(shift = test$shift)
    test$conf.int <- structure(c(result$low, result$high), conf.level = result$confidence)
    test$measures <- unlist(result$measures)
  }
  renamed <- c("value", "p", "hypothesis", "measures", "asymptotic_p", "pairs")
  structure(c(test, result[setdiff(names(result), c(renamed, names(test)))]), class = "htest")
}

as_comparisons <- function(result) {
  structure(
    rows_to_frame(result$pairs),
    critical = result$critical, groups = rows_to_frame(result$groups), notes = unlist(result$notes)
  )
}

# R users abbreviate, and name the peak by its label.
with_full_names <- function(options, groups) {
  if (is.character(options$peak)) {
    options$peak <- match(match.arg(options$peak, levels(groups)), levels(groups))
  }
  if (!is.null(options$alternative)) {
    options$alternative <- match.arg(
      sub("-", ".", options$alternative), c("two.sided", "greater", "less")
    )
  }
  options
}

run_test <- function(statistic, x, data, name, blocked, options) {
  info <- call_library("statistics", list(statistic = statistic))[[1]]
  if (info$paired && is.numeric(x) && is.null(dim(x))) {
    x <- if (is.numeric(data)) list(x = x, y = data) else list(difference = x)
    if (is.numeric(data)) data <- NULL
  }
  observed <- observations(x, data, blocked || info$two_way)
  with_interval <- isTRUE(c(options[["conf.int"]], info$paired)[1])
  options[["conf.int"]] <- NULL
  checked_options(options, "test")
  options <- with_full_names(options, observed$groups)
  result <- call_on_observations("test", observed, c(list(statistic = statistic), options))
  if (info$comparison) {
    return(as_comparisons(result))
  }
  as_htest(result, info, c(observed$name, name)[1], with_interval)
}

rank_test <- function(statistic, x, data = NULL, ..., blocked = FALSE) {
  run_test(statistic, x, data, deparse1(substitute(x)), blocked, list(...))
}

named_test <- function(statistic) {
  force(statistic)
  function(x, data = NULL, ..., blocked = FALSE) {
    run_test(statistic, x, data, deparse1(substitute(x)), blocked, list(...))
  }
}

kruskal_wallis <- named_test("kruskal-wallis")
jonckheere <- named_test("jonckheere")
mack_wolfe <- named_test("mack-wolfe")
mack_wolfe_unknown <- named_test("mack-wolfe-unknown")
fligner_wolfe <- named_test("fligner-wolfe")
mann_whitney <- named_test("mann-whitney")
friedman <- named_test("friedman")
mack_skillings <- named_test("mack-skillings")
page <- named_test("page")
skillings_mack <- named_test("skillings-mack")
durbin <- named_test("durbin")
steel_dwass <- named_test("steel-dwass")
hayter_stone <- named_test("hayter-stone")
damico_wolfe <- named_test("damico-wolfe")
mann_whitney_pairs <- named_test("mann-whitney-pairs")
nemenyi <- named_test("nemenyi")
nemenyi_control <- named_test("nemenyi-control")
mack_skillings_pairs <- named_test("mack-skillings-pairs")
tukey <- named_test("tukey")
bonferroni <- named_test("bonferroni")
signed_rank <- named_test("signed-rank")
signed_rank_pairs <- named_test("signed-rank-pairs")
dunn <- named_test("dunn")
dunn_control <- named_test("dunn-control")
steel <- named_test("steel")
conover <- named_test("conover")
conover_blocks <- named_test("conover-blocks")
quade <- named_test("quade")
van_elteren <- named_test("van-elteren")
brunner_munzel <- named_test("brunner-munzel")
cochran_q <- named_test("cochran-q")
dunnett <- named_test("dunnett")
ansari_bradley <- named_test("ansari-bradley")
sign_test <- named_test("sign") # so as not to mask base::sign
anova_test <- named_test("anova") # so as not to mask stats::anova

estimate <- function(x, data = NULL, alpha = 0.05, contrast = NULL, ...) {
  observed <- observations(x, data, FALSE)
  if (!is.null(observed$blocks)) stop("estimate takes independent groups", call. = FALSE)
  options <- checked_options(list(...), "estimate")
  result <- call_on_observations(
    "estimate", observed, c(list(alpha = alpha, contrast = contrast), options)
  )
  structure(
    rows_to_frame(result$pairs),
    effects = stats::setNames(unlist(result$effects), levels(observed$groups)),
    contrast = result$contrast, confidence = result$confidence, method = result$method
  )
}
