# Distributions, tails and tables, from a design alone.

call_on_design <- function(name, fixed, options) {
  if (!is.null(options$alternative)) options$alternative <- full_alternative(options$alternative)
  call_library(name, c(fixed, checked_options(options, name)))
}

critical_values <- function(statistic, sizes = NULL, alpha = c(0.1, 0.05, 0.01), ...) {
  fixed <- list(statistic = statistic, sizes = sizes, alpha = alpha)
  rows_to_frame(call_on_design("table", fixed, list(...)))
}

null_distribution <- function(statistic, sizes = NULL, ...) {
  result <- call_on_design("dist", list(statistic = statistic, sizes = sizes), list(...))
  structure(
    data.frame(value = unlist(result$values), count = unlist(result$counts),
               p = unlist(result$tails)),
    total = result$total, method = result$method, mean = result$mean, variance = result$variance
  )
}

p_value <- function(statistic, at, sizes = NULL, ...) {
  options <- list(...)
  rows_to_frame(lapply(unname(at), function(x) {
    fixed <- list(statistic = statistic, at = x, at_is_float = is.double(x), sizes = sizes)
    call_on_design("pvalue", fixed, options)
  }))
}
