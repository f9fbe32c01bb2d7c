# A study's first table.

describe_groups <- function(data, group, categorical = NULL, ...) {
  options <- checked_options(list(...), "describe")
  file <- data
  if (is.data.frame(data)) {
    categorical <- c(categorical, names(data)[vapply(data, is.factor, NA)])
    if (is.factor(data[[group]]) && is.null(options$order)) {
      options$order <- levels(droplevels(data[[group]]))
    }
    file <- tempfile(fileext = ".csv")
    on.exit(unlink(file))
    utils::write.csv(data, file, row.names = FALSE, na = "", fileEncoding = "UTF-8")
  }
  if (length(categorical) > 0) options$categorical <- categorical
  result <- told(call_library("describe", c(list(file = file, group = group), options)))
  cells <- matrix(unlist(result$rows), length(result$rows), byrow = TRUE)
  p <- vapply(result$variables, function(own) own$test$p, 0)
  structure(
    stats::setNames(as.data.frame(cells), unlist(result$headings)),
    footnotes = unlist(result$footnotes),
    p.value = stats::setNames(p, vapply(result$variables, `[[`, "", "name"))
  )
}
