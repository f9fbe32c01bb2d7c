# Lists, matrices and formulas, as values with a factor of groups and perhaps one of blocks.

labels_or_numbers <- function(labels, count) {
  numbers <- as.character(seq_len(count))
  if (is.null(labels)) {
    return(numbers)
  }
  blank <- is.na(labels) | labels == ""
  labels[blank] <- numbers[blank]
  make.unique(labels)
}

coded <- function(codes, labels, count) {
  levels <- labels_or_numbers(labels, count)
  `attributes<-`(as.integer(codes), list(levels = levels, class = "factor"))
}

# SPSS lets a user call some values missing, and haven keeps those values beside their codes.
without_user_missing <- function(x) {
  values <- as.vector(unclass(x))
  range <- c(attr(x, "na_range"), Inf, -Inf)
  in_range <- is.numeric(values) & values >= range[1] & values <= range[2]
  replace(values, which(values %in% attr(x, "na_values") | in_range), NA)
}

# A level that addNA made is a label like any other.
as_labels <- function(x) {
  if (inherits(x, "haven_labelled")) x <- without_user_missing(x)
  if (is.factor(x)) levels(x)[is.na(levels(x))] <- "<NA>"
  x
}

order_of <- function(labels) if (is.character(labels)) "alphabet" else "levels"

refuse_times <- function() {
  stop("only log_rank and gehan take censored times, which a Surv object holds", call. = FALSE)
}

is_plain_numeric <- function(x) is.numeric(x) && !is.object(x)

check_numeric <- function(x) {
  if (is_plain_numeric(x)) {
    return(as.double(x))
  }
  if (inherits(x, "Surv")) refuse_times()
  if (inherits(x, "haven_labelled")) x <- without_user_missing(x)
  if (is.ordered(x)) x <- factor(x, levels(x), ordered = TRUE) # This drops a level that is NA.
  if (is.ordered(x)) x <- as.integer(x)
  fits_doubles <- function() isNamespaceLoaded("bit64") && all(abs(x) < 2^53, na.rm = TRUE)
  if (inherits(x, "integer64") && !fits_doubles()) {
    stop("convert 64-bit integers to ranks or doubles", call. = FALSE)
  }
  if (!is.numeric(x) && !is.logical(x)) {
    stop("observations must be numbers, but some are of class ", class(x)[1], call. = FALSE)
  }
  as.double(x)
}

# Returns the values, and for a Surv object which are censored. A time without a status is missing.
with_censoring <- function(x) {
  if (!inherits(x, "Surv")) {
    return(list(values = check_numeric(x)))
  }
  if (any(attr(x, "type") != "right")) stop("times must be right-censored", call. = FALSE)
  status <- unclass(x)[, "status"]
  list(values = replace(unclass(x)[, "time"], is.na(status), NA), censored = status %in% 0)
}

is_call_to <- function(term, names) is.call(term) && deparse1(term[[1]]) %in% names

# Blocks follow a bar, or are written as survival's strata are.
terms_of <- function(formula) {
  right <- formula[[length(formula)]]
  if (is_call_to(right, "+") && is_call_to(right[[length(right)]], "strata")) {
    right <- as.call(c(as.name("|"), right[[2]], as.list(right[[3]])[-1]))
  }
  terms <- c(formula[[2]], if (is_call_to(right, "|")) as.list(right)[-1] else right)
  if (length(formula) != 3 || length(terms) > 3 ||
        any(vapply(terms[-1], is_call_to, NA, c("+", "*", "|", "/")))) {
    stop("the formula must be y ~ group or y ~ group | block", call. = FALSE)
  }
  terms
}

rows_of <- function(columns, data, subset) {
  if (length(unique(lengths(columns))) != 1) {
    stop("the variables differ in length", call. = FALSE)
  }
  rows <- seq_along(columns[[1]])
  if (is.null(subset$rows)) {
    return(rows)
  }
  chosen <- eval(subset$rows, data, subset$frame)
  rows[if (is.logical(chosen)) chosen & !is.na(chosen) else chosen]
}

from_formula <- function(formula, data, subset, as_outcome = identity) {
  terms <- terms_of(formula)
  columns <- lapply(terms, eval, data, environment(formula))
  columns[[1]] <- as_outcome(columns[[1]])
  categories <- levels(columns[[1]])
  response <- with_censoring(columns[[1]])
  columns <- c(list(response$values), lapply(columns[-1], as_labels))
  rows <- rows_of(columns, data, subset)
  list(
    values = response$values[rows], censored = response$censored[rows],
    groups = factor(columns[[2]][rows]), rows = rows, frame = data, given = length(columns[[1]]),
    blocks = if (length(columns) == 3) factor(columns[[3]][rows]),
    group_order = order_of(columns[[2]]), categories = categories,
    titles = list(
      value_title = if (is.null(response$censored)) deparse1(terms[[1]]) else "Time",
      group_title = deparse1(terms[[2]])
    ),
    name = paste(vapply(terms, deparse1, ""), collapse = " by ")
  )
}

dimension_roles <- c(
  block = "^(block|subject|patient|judge|dataset|id$)",
  treatment = "^(treat|trt|group|method|condition|algorithm)",
  replicate = "^(rep|run|obs)"
)

# Where the blocks, treatments and replicates lie: by the dimensions' names, and else in that order.
# Further dimensions hold more replicates.
dimensions_of <- function(x) {
  count <- length(dim(x))
  given <- tolower(c(names(dimnames(x)), names(dim(x)), rep("", count))[seq_len(count)])
  found <- lapply(dimension_roles, grep, given)
  if (any(lengths(found) > 1)) {
    stop("an array needs one dimension each for blocks, treatments and replicates", call. = FALSE)
  }
  places <- vapply(found, `[`, 0L, 1)
  if (count == 2) {
    return(c(if (identical(places[[2]], 1L) || identical(places[[1]], 2L)) 2:1 else 1:2))
  }
  unnamed <- is.na(places)
  places[unnamed] <- setdiff(seq_len(count), places)[seq_len(sum(unnamed))]
  structure(places, assumed = sum(unnamed) > 1)
}

from_array <- function(x, blocked) {
  places <- dimensions_of(x)
  along <- function(i) coded(slice.index(x, places[i]), dimnames(x)[[places[i]]], dim(x)[places[i]])
  roles <- names(dimension_roles)[order(places)]
  list(
    values = check_numeric(x), groups = along(2), blocks = if (blocked) along(1),
    caution = if (blocked && isTRUE(attr(places, "assumed"))) {
      paste0(
        "The array was read as [", toString(roles), "]. NSM3's are [replicate, treatment, block]: ",
        "for those use aperm(x). To say which is which, name the dimensions in dimnames."
      )
    }
  )
}

# Ordered factors are ranked by their codes, which must mean the same in every group.
on_one_scale <- function(samples) {
  ordered <- vapply(samples, is.ordered, NA)
  if (!any(ordered)) {
    return(samples)
  }
  scales <- lapply(samples, levels)
  scale <- scales[[which.max(lengths(scales))]]
  fits <- function(own) identical(own, intersect(scale, own))
  if (!all(ordered) || !all(vapply(scales, fits, NA))) {
    stop("if one sample is an ordered factor, all must be, with the same levels", call. = FALSE)
  }
  lapply(samples, factor, levels = scale, ordered = TRUE)
}

whole <- function(counts) as.integer(pmin(counts, .Machine$integer.max))

# A table of counts has a row for each group, and a column for each category, lowest first.
from_counts <- function(x) {
  message("The table was read as counts, in the categories ", toString(colnames(x)), ".")
  list(
    values = as.double(col(x)), groups = coded(row(x), rownames(x), nrow(x)), counts = whole(x),
    categories = labels_or_numbers(colnames(x), ncol(x)), table = "found"
  )
}

is_counts <- function(x) is.table(x) && is.matrix(x) && isTRUE(all(x >= 0 & x == round(x)))

from_list <- function(x, blocked) {
  censored <- NULL
  has_classes <- any(vapply(x, is.object, NA))
  if (has_classes && all(vapply(x, inherits, NA, "Surv"))) {
    censored <- unlist(lapply(x, function(own) with_censoring(own)$censored), use.names = FALSE)
    x <- lapply(x, function(own) with_censoring(own)$values)
  }
  if (blocked && length(unique(lengths(x))) != 1) {
    stop("every treatment needs one entry for each block; mark a hole with NA", call. = FALSE)
  }
  rows <- if (is.data.frame(x)) rownames(x)
  if (has_classes) x <- on_one_scale(x)
  list(
    values = as.double(unlist(lapply(x, check_numeric), use.names = FALSE)),
    censored = censored, categories = if (has_classes) levels(x[[1]]),
    groups = coded(rep(seq_along(x), lengths(x)), names(x), length(x)),
    blocks = if (blocked) coded(sequence(lengths(x)), rows, length(x[[1]]))
  )
}

# Two vectors, a table with two columns, or the formula y ~ x or ~ x + y.
variables <- function(x, data, subset) {
  if (is_counts(x)) {
    return(from_counts(x))
  }
  if (inherits(data, "formula")) {
    return(variables(data, x, subset))
  }
  if (inherits(x, "formula")) {
    terms <- if (length(x) == 3) as.list(x)[3:2] else as.list(x[[2]])[-1]
    is_sum <- length(x) == 3 || is_call_to(x[[2]], "+")
    if (!is_sum || any(vapply(terms, is_call_to, NA, c("+", "|")))) {
      stop("the formula must be y ~ x or ~ x + y", call. = FALSE)
    }
    x <- stats::setNames(lapply(terms, eval, data, environment(x)), vapply(terms, deparse1, ""))
  } else if (is.null(data)) {
    x <- as.list(if (is.matrix(x)) as.data.frame(x) else x)
  } else {
    x <- list(x = x, y = data)
    data <- NULL
  }
  if (length(x) != 2) stop("a correlation needs exactly two variables", call. = FALSE)
  x <- lapply(x, check_numeric)
  observed <- from_list(lapply(x, `[`, rows_of(x, data, subset)), FALSE)
  c(observed, name = paste(levels(observed$groups), collapse = " and "))
}

observations <- function(x, data, blocked, subset = NULL, as_outcome = identity) {
  if (is.null(subset$rows)) subset <- NULL
  if (inherits(data, "formula") && is.data.frame(x)) {
    return(from_formula(data, x, subset, as_outcome))
  }
  if (inherits(x, "formula")) {
    return(from_formula(x, data, subset, as_outcome))
  }
  if (!is.null(subset)) stop("subset goes with a formula", call. = FALSE)
  from_samples(x, data, blocked)
}

from_samples <- function(x, data, blocked) {
  if (!is.null(data) || !(is.list(x) || length(dim(x)) >= 2)) {
    stop("give a list of samples, a matrix, or a formula with its data", call. = FALSE)
  }
  if (is_counts(x) && !blocked) {
    return(from_counts(x))
  }
  if (is.list(x)) from_list(x, blocked) else from_array(x, blocked)
}

# Takes a label for each value, or the name of the column that has them.
with_clusters <- function(observed, cluster) {
  if (is.character(cluster) && length(cluster) == 1) cluster <- observed$frame[[cluster]]
  if (is.list(cluster)) cluster <- unlist(lapply(cluster, as.character))
  if (length(cluster) != c(observed$given, length(observed$groups))[1]) {
    stop("cluster must name a column, or have a label for each value", call. = FALSE)
  }
  if (!is.null(observed$rows)) cluster <- cluster[observed$rows]
  c(observed, list(clusters = factor(as_labels(cluster))))
}

# Returns the columns and the options that go to the library, which selects, orders and drops.
request_for <- function(observed, options) {
  observed$censored <- as.integer(observed$censored)
  if (!is.null(options$cluster)) observed <- with_clusters(observed, options$cluster)
  if (!is.null(options$shape) && (options$shape != "counts" || is.null(observed$table))) {
    stop("shape can only be \"counts\", for a table", call. = FALSE)
  }
  options$table <- if (is.null(options$shape)) observed$table else "ordered"
  options[c("cluster", "shape")] <- NULL
  options$group_order <- observed$group_order
  if (!is.null(observed$categories)) options$categories <- stats::na.omit(observed$categories)
  if (!is.null(observed$titles)) {
    options <- c(options, observed$titles[setdiff(names(observed$titles), names(options))])
  }
  observed$frame <- NULL
  list(observed = observed, options = options)
}

answer_to <- function(name, request, tell = TRUE) {
  result <- call_library(name, request$options, request$observed)
  if (tell) result <- told(result)
  caution <- request$observed$caution
  if (!is.null(caution)) {
    if (tell) warning(caution, call. = FALSE)
    result$notes <- c(result$notes, caution)
  }
  result
}

call_on_observations <- function(name, observed, options) {
  answer_to(name, request_for(observed, options))
}
