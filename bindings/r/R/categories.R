# Observations whose outcome is a category.

# Words become the places of their levels. Numbers stay as they are.
as_categories <- function(x) {
  if (is_plain_numeric(x)) x else as.ordered(as_labels(x))
}

# A table has the groups in its rows, the categories in its columns, and then any strata.
from_table <- function(x) {
  if (!is.numeric(x) || length(dim(x)) > 3 || !isTRUE(all(x >= 0 & x == round(x)))) {
    stop("a table must have two or three dimensions, and hold whole counts", call. = FALSE)
  }
  along <- function(i) coded(slice.index(x, i), dimnames(x)[[i]], dim(x)[i])
  titles <- c(names(dimnames(x)), "", "")
  list(
    values = as.double(along(2)), groups = along(1), blocks = if (length(dim(x)) == 3) along(3),
    counts = whole(x), categories = levels(along(2)), table = "found",
    titles = list(group_title = titles[1], value_title = titles[2])
  )
}

# Many rows of 0 and 1 in a data frame are observations.
is_table <- function(x) {
  if (!is.data.frame(x)) {
    return(length(dim(x)) > 1)
  }
  all(vapply(x, is.numeric, NA)) && (nrow(x) == 2 || max(x, 0, na.rm = TRUE) > 1)
}

categories_for <- function(info, x, data, blocked, subset) {
  if (inherits(x, "formula") || inherits(data, "formula")) {
    return(observations(x, data, blocked, subset, as_categories))
  }
  if (is_table(x)) {
    return(from_table(if (is.array(x)) x else as.matrix(x)))
  }
  from_labels(info, x, data, blocked, subset)
}

# As in fisher.test, two vectors are each subject's group and category. For pairs, they are the two
# members.
from_labels <- function(info, x, data, blocked, subset) {
  by_subject <- is.data.frame(x) || !is.null(data)
  if (!is.null(data)) x <- list(x = x, y = data)
  if (by_subject && !info$paired) {
    if (length(x) != 2) stop("give two columns, or a formula with its data", call. = FALSE)
    formula <- stats::as.formula(call("~", as.name(names(x)[2]), as.name(names(x)[1])))
    return(observations(formula, x, blocked, subset, as_categories))
  }
  all <- as_categories(unlist(x, use.names = FALSE))
  x[] <- split(all, factor(rep(seq_along(x), lengths(x)), seq_along(x)))
  observations(x, NULL, blocked || info$paired, subset)
}
