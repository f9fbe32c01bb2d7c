# Lists, matrices and formulas, as values with a factor of groups and perhaps one of blocks.

labels_or_numbers <- function(labels, count) {
  if (is.null(labels)) labels <- rep("", count)
  make.unique(ifelse(is.na(labels) | labels == "", as.character(seq_len(count)), labels))
}

coded <- function(codes, labels, count) {
  factor(codes, levels = seq_len(count), labels = labels_or_numbers(labels, count))
}

check_numeric <- function(x) {
  if (is.ordered(x)) x <- as.integer(x)
  if (!is.numeric(x) && !is.logical(x)) {
    stop("observations must be numbers, but some are of class ", class(x)[1], call. = FALSE)
  }
  as.double(x)
}

from_formula <- function(formula, data) {
  terms <- if (length(formula) == 3) list(formula[[2]], formula[[3]])
  if (is.call(terms[[2]]) && identical(terms[[2]][[1]], as.name("|"))) {
    terms <- c(terms[1], as.list(terms[[2]])[-1])
  }
  is_model <- function(term) is.call(term) && deparse1(term[[1]]) %in% c("+", "*", "|", "/")
  if (is.null(terms) || any(vapply(terms[-1], is_model, NA))) {
    stop("the formula must be y ~ group or y ~ group | block", call. = FALSE)
  }
  columns <- lapply(terms, eval, data, environment(formula))
  if (length(unique(lengths(columns))) != 1) {
    stop("the formula's variables differ in length", call. = FALSE)
  }
  labelled <- !Reduce(`|`, lapply(columns[-1], is.na))
  if (!all(labelled)) warning(sum(!labelled), " rows with a missing label dropped", call. = FALSE)
  list(
    values = check_numeric(columns[[1]])[labelled],
    groups = factor(columns[[2]][labelled]),
    blocks = if (length(columns) == 3) factor(columns[[3]][labelled]),
    name = paste(vapply(terms, deparse1, ""), collapse = " by ")
  )
}

from_array <- function(x, blocked) {
  list(
    values = check_numeric(as.vector(x)),
    groups = coded(slice.index(x, 2), colnames(x), ncol(x)),
    blocks = if (blocked) coded(slice.index(x, 1), rownames(x), nrow(x))
  )
}

from_list <- function(x, blocked) {
  if (blocked && length(unique(lengths(x))) != 1) {
    stop("every treatment needs one entry for each block; mark a hole with NA", call. = FALSE)
  }
  rows <- if (is.data.frame(x)) rownames(x)
  list(
    values = as.double(unlist(lapply(x, check_numeric), use.names = FALSE)),
    groups = coded(rep(seq_along(x), lengths(x)), names(x), length(x)),
    blocks = if (blocked) coded(sequence(lengths(x)), rows, length(x[[1]]))
  )
}

observations <- function(x, data, blocked) {
  if (inherits(x, "formula")) {
    return(from_formula(x, data))
  }
  if (!is.null(data) || !(is.list(x) || length(dim(x)) >= 2)) {
    stop("give a list of samples, a matrix, or a formula with its data", call. = FALSE)
  }
  if (is.list(x)) from_list(x, blocked) else from_array(x, blocked)
}

call_on_observations <- function(name, observed, options) {
  data <- list(
    observed$values, as.integer(observed$groups), as.integer(observed$blocks),
    as.character(levels(observed$blocks))
  )
  result <- call_library(name, c(options, list(labels = levels(observed$groups))), data)
  for (note in result$notes) message(note)
  result
}
