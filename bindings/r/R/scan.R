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
scan_data <- function(x, by_rows) {
  if (!inherits(x, "dgCMatrix")) return(list(matrix = x, by_rows = by_rows))
  if (!by_rows) return(list(stored = x@x, samples = x@i, starts = as.double(x@p)))
  by_outcome <- order(x@i)
  list(
    stored = x@x[by_outcome], samples = rep.int(seq_len(ncol(x)) - 1L, diff(x@p))[by_outcome],
    starts = cumsum(c(0, tabulate(x@i + 1L, nrow(x))))
  )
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
  if (length(singled_out) > 0) {
    frame <- cbind(frame[1], group = rep(singled_out, length(names)), frame[-1])
    frame$highest <- ifelse(result$highest == 0, frame$group, frame$highest)
    frame <- cbind(frame, result[c("log2_fold_change", "expressed", "expressed_in_others")])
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
  samples <- if (statistic_info(statistic)$correlation) {
    list(covariate = check_numeric(groups), covariate_name = deparse1(substitute(groups)))
  } else {
    list(groups = factor(as_labels(groups)), group_order = order_of(groups))
  }
  if (!is.null(blocks)) samples$blocks <- factor(as_labels(blocks))
  options <- with_full_names(checked_options(options, "scan"), samples$groups)
  names <- dimnames(x)[[if (by_rows) 1 else 2]]
  if (any(c("format", "output") %in% names(options))) options$outcomes <- names
  result <- call_on_observations(
    "scan", c(samples, scan_data(x, by_rows)), c(list(statistic = statistic), options)
  )
  scan_frame(result, names)
}
