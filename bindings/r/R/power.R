# The power of a test, and the sizes that give a power.

rank_power <- function(statistic, sizes = NULL, ..., target = NULL, pilot = NULL, data = NULL) {
  options <- checked_options(list(...), "power")
  if (!is.null(options$alternative)) options$alternative <- full_alternative(options$alternative)
  options <- c(list(statistic = statistic, sizes = sizes, target = target), options)
  if (is.null(pilot)) {
    result <- told(call_library("power", options))
  } else {
    info <- statistic_info(statistic)
    observed <- if (info$correlation) {
      variables(pilot, data, NULL)
    } else {
      samples_for(info, pilot, data, !is.null(options$blocks), NULL)
    }
    observed[c("categories", "titles")] <- NULL
    result <- call_on_observations("power", observed, options)
  }
  tables <- c("pairs", "neighbours", "curve")
  result[tables] <- lapply(result[tables], rows_to_frame)
  vectors <- intersect(c("sizes", "superiority", "notes"), names(result))
  result[vectors] <- lapply(result[vectors], unlist)
  structure(result, class = "exactrank_power")
}

print.exactrank_power <- function(x, ...) {
  cat(strwrap(x$sentence), sep = "\n")
  if (nrow(x$pairs) > 0) print(x$pairs, row.names = FALSE)
  if (nrow(x$neighbours) > 0) {
    print(x$neighbours[intersect(names(x$neighbours), c("sizes", "blocks", "power", "size"))],
          row.names = FALSE)
  }
  invisible(x)
}
