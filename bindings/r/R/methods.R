# What R's generic functions do with the results.

print_order <- function(groups) {
  if (!is.null(groups)) cat("groups, in the order used: ", toString(groups$label), "\n", sep = "")
}

print.exactrank_test <- function(x, ...) {
  NextMethod()
  print_order(x$groups)
  invisible(x)
}

print.exactrank_comparisons <- function(x, ...) {
  NextMethod()
  print_order(attr(x, "groups"))
  invisible(x)
}

# The columns have the names that broom gives to other packages' comparisons.
tidy_comparisons <- function(x, ...) {
  names <- c(
    a = "group1", b = "group2", estimate = "estimate", low = "conf.low", high = "conf.high",
    value = "statistic", p = "adj.p.value", method = "method"
  )
  names <- names[names(names) %in% names(x)]
  as.data.frame(stats::setNames(as.list(x)[names(names)], names))
}
