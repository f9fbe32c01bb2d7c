# One test for each of many outcomes.

as_numeric_matrix <- function(x) {
  if (inherits(x, "dgCMatrix")) return(x)
  if (is.data.frame(x)) {
    x[] <- lapply(x, check_numeric)
  }
  if (is.object(x) && is.atomic(x)) x <- array(check_numeric(x), c(NROW(x), NCOL(x)), dimnames(x))
  x <- as.matrix(x)
  if (is.double(x)) x else array(check_numeric(x), dim(x), dimnames(x))
}

outcomes_are_rows <- function(x, samples, outcomes) {
  fits <- c(rows = ncol(x), columns = nrow(x)) == samples
  if (outcomes != "auto") fits <- fits & names(fits) == outcomes
  if (all(fits)) {
    stop("the matrix is square, so say whether the outcomes are its \"rows\" or \"columns\"",
         call. = FALSE)
  }
  if (!any(fits)) {
    stop("there are ", samples, " samples' groups, but the matrix is ", nrow(x), " by ", ncol(x),
         call. = FALSE)
  }
  fits[["rows"]]
}

# Returns what the library reads. Of a sparse matrix, that is its stored values by outcome.
scan_data <- function(x, by_rows, groups, blocks) {
  labels <- list(as.integer(groups), as.integer(blocks), as.character(levels(blocks)))
  if (!inherits(x, "dgCMatrix")) return(c(list(x), labels, by_rows))
  if (!by_rows) return(c(list(x@x), labels, list(x@i, as.double(x@p))))
  by_outcome <- order(x@i)
  samples <- rep.int(seq_len(ncol(x)) - 1L, diff(x@p))
  c(list(x@x[by_outcome]), labels,
    list(samples[by_outcome], cumsum(c(0, tabulate(x@i + 1L, nrow(x))))))
}

scan_frame <- function(result, names) {
  labels <- unlist(result$labels)
  sizes <- stats::setNames(result$sizes, paste0("n_", labels))
  error <- rep(NA_character_, length(result$p))
  error[result$untested + 1] <- as.character(unlist(result$errors))
  numbers <- c("adjusted_p", "log10_adjusted_p", "effect")
  singled_out <- unlist(result$singled_out)
  each <- max(1, length(singled_out))
  if (is.null(names)) names <- as.character(seq_len(length(error) / each))
  frame <- data.frame(
    outcome = rep(names, each = each),
    result[c("value", "p", "log10_p")], method = unlist(result$methods)[result$method + 1],
    result[numbers], highest = labels[result$highest + 1], lapply(sizes, as.integer),
    result[c("relative_error", "asymptotic_p")], error = error,
    error_kind = unlist(result$error_kinds)[result$error_kind + 1], check.names = FALSE
  )
  if (each > 1) {
    frame <- cbind(frame[1], group = rep(singled_out, length(names)), frame[-1])
    frame$highest <- ifelse(result$highest == 0, frame$group, frame$highest)
  }
  structure(
    frame,
    effect = result$effect_name, alternative = result$hypothesis, notes = unlist(result$notes)
  )
}

rank_scan <- function(statistic, x, groups, blocks = NULL, ...,
                      outcomes = c("auto", "rows", "columns")) {
  options <- list(...)
  x <- as_numeric_matrix(x)
  by_rows <- outcomes_are_rows(x, length(groups), match.arg(outcomes))
  if (!is.null(blocks) && length(blocks) != length(groups)) {
    stop("groups and blocks differ in length", call. = FALSE)
  }
  info <- statistic_info(statistic)
  name <- deparse1(substitute(groups))
  groups <- if (info$correlation) rank(check_numeric(groups), "keep", "min") else as_labels(groups)
  blocks <- as_labels(blocks)
  labelled <- !is.na(groups) & (if (is.null(blocks)) TRUE else !is.na(blocks))
  if (!all(labelled)) {
    warning(sum(!labelled), " samples with a missing label dropped", call. = FALSE)
    x <- if (by_rows) x[, labelled, drop = FALSE] else x[labelled, , drop = FALSE]
  }
  observed <- list(groups = factor(groups[labelled]), sorted = is.character(groups))
  observed <- arranged(observed, info, options)
  if (!is.null(observed$caution)) warning(observed$caution, call. = FALSE)
  groups <- observed$groups
  options <- checked_options(replace(options, "control", NULL), "scan")
  blocks <- factor(blocks[labelled])
  names <- dimnames(x)[[if (by_rows) 1 else 2]]
  if (any(c("format", "output") %in% names(options))) options$outcomes <- names
  labels <- if (info$correlation) name else levels(groups)
  result <- call_library(
    "scan",
    c(list(statistic = statistic, labels = labels), with_full_names(options, groups)),
    scan_data(x, by_rows, groups, blocks)
  )
  for (note in result$notes) message(note)
  scan_frame(result, names)
}
