# Data files, by the reader that the command line has.

read_data <- function(file, statistic = NULL, ...) {
  options <- checked_options(list(...), "read")
  result <- told(call_library("read", c(list(file = file, statistic = statistic), options)))
  cells <- unlist(result$cells, recursive = FALSE)
  if (!is.null(statistic) && statistic_info(statistic)$correlation) {
    columns <- lapply(cells, function(cell) replace(unlist(cell), is.nan(unlist(cell)), NA))
    frame <- data.frame(stats::setNames(columns, unlist(result$labels)), check.names = FALSE)
    return(structure(frame, description = unlist(result$description)))
  }
  column <- function(labels, each) {
    factor(rep(rep(labels, each = each, length.out = length(cells)), lengths(cells)), labels)
  }
  frame <- data.frame(value = as.double(unlist(cells)), group = column(unlist(result$labels), 1))
  frame$value[is.nan(frame$value)] <- NA
  if (length(result$blocks) > 0) frame$block <- column(unlist(result$blocks), length(result$labels))
  if (!is.null(result$censored)) frame$event <- 1 - unlist(result$censored)
  structure(frame, description = unlist(result$description))
}
