# Calling the C++ library.

# What the library says of itself is asked only once.
known <- new.env()
asked_once <- function(name, option, value) {
  key <- paste(name, value)
  if (is.null(known[[key]])) known[[key]] <- call_library(name, `names<-`(list(value), option))
  known[[key]]
}

# The library says which keywords the call named `of` takes.
checked_options <- function(options, of) {
  allowed <- unlist(asked_once("options", "of", of))
  if (of %in% c("test", "estimate", "scan")) allowed <- c(allowed, "cluster", "shape")
  given <- if (is.null(names(options))) rep("", length(options)) else names(options)
  unknown <- setdiff(given, allowed)
  if (length(unknown) > 0) {
    stop("unused argument '", unknown[1], "'; the options are ", toString(allowed), call. = FALSE)
  }
  options
}

# Numbers go as text; each row of a matrix, and each element of a list, as one text.
as_text <- function(x) {
  if (is.vector(x, "character")) {
    return(unname(x))
  }
  if (is.data.frame(x)) x <- as.matrix(x)
  if (is.matrix(x)) x <- asplit(x, 1)
  if (is.list(x)) {
    return(vapply(x, function(row) paste(as_text(row), collapse = ","), "", USE.NAMES = FALSE))
  }
  if (is.character(x) || inherits(x, c("factor", "integer64"))) {
    return(as.character(x))
  }
  x <- as.double(x)
  sprintf(ifelse(!is.na(x) & x == round(x) & abs(x) < 2^64, "%.0f", "%.15g"), x)
}

# CRAN's checks allow a package two cores.
allowed_threads <- function(threads) {
  limit <- Sys.getenv("_R_CHECK_LIMIT_CORES_")
  limited <- nzchar(limit) && tolower(limit) != "false"
  if (limited && (is.null(threads) || isTRUE(threads == 0 | threads > 2))) 2 else threads
}

option_as_text <- function(name, value) {
  switch(name,
    file = , output = , plot = , figure = if (is.character(value)) value <- path.expand(value),
    order = , select = , control = value <- as.character(value)
  )
  as_text(value)
}

call_library <- function(name, options, data = list()) {
  options[["threads"]] <- allowed_threads(options[["threads"]])
  texts <- list()
  for (key in names(options)) {
    if (!is.null(options[[key]])) texts[[key]] <- option_as_text(key, options[[key]])
  }
  reply <- .Call(exactrank_call, name, texts, data)
  if (reply$status != "done") {
    stop(errorCondition(reply$result, class = unique(c(reply$status, "exactrank_error"))))
  }
  if (nzchar(reply$printed)) cat(reply$printed)
  reply$result
}

# Gives a result's notes as messages, or as warnings where the library says so.
told <- function(result) {
  if (length(result$notes) == 0) {
    return(result)
  }
  for (note in setdiff(result$notes, result$warnings)) message(note)
  for (note in result$warnings) warning(note, call. = FALSE)
  result[names(result) != "warnings"]
}

# Rows found by different methods have different fields.
rows_to_frame <- function(rows) {
  cell <- function(x) {
    if (is.null(x)) NA else if (is.list(x)) paste(as_text(unlist(x)), collapse = ",") else x
  }
  column <- function(name) unlist(lapply(rows, function(row) cell(row[[name]])))
  as.data.frame(sapply(unique(unlist(lapply(rows, names))), column, simplify = FALSE))
}

statistic_info <- function(name) asked_once("statistics", "statistic", name[1])[[1]]

statistics <- function() {
  rows_to_frame(call_library("statistics", list()))
}
