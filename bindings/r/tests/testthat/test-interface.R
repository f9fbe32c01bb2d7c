wide <- cbind(low = c(1, 2, 4), mid = c(3, 5, 7), high = c(6, 8, 9))
long <- data.frame(
  y = c(wide), g = factor(colnames(wide)[col(wide)], colnames(wide)), b = c(row(wide))
)[c(5, 9, 1, 3, 7, 2, 8, 4, 6), ]

test_that("lists, matrices and formulas agree, and factor levels give the order", {
  expected <- jonckheere(wide)
  expect_s3_class(expected, "htest")
  expect_output(print(expected), "J = 25")
  expect_identical(jonckheere(y ~ g, long)$tail_count, expected$tail_count)
  expect_identical(jonckheere(as.list(as.data.frame(wide)))$groups, expected$groups)
  expect_equal(page(y ~ g | b, long)$p.value, 1 / 216)
  expect_equal(page(wide)$p.value, 1 / 216)
  expect_equal(mack_wolfe(wide, peak = "high")$p.value, expected$p.value)
})

test_that("an array's dimensions are taken by name, and with a warning by place", {
  x <- array(c(1, 2, 5, 6, 11, 13, 14, 16, 20, 21, 22, 25), c(2, 2, 3))
  cells <- data.frame(y = c(x), g = c(slice.index(x, 2)), b = c(slice.index(x, 3)))
  expected <- mack_skillings(y ~ g | b, cells)$p.value
  expect_equal(expected, 2 / 216)
  expect_warning(by_place <- mack_skillings(aperm(x)), "NSM3")
  expect_equal(by_place$p.value, expected)
  expect_match(by_place$notes, "block, treatment, replicate", all = FALSE)

  dimnames(x) <- list(replicate = NULL, treatment = c("a", "b"), block = NULL)
  for (order in list(1:3, 3:1, c(2, 1, 3))) {
    expect_equal(expect_silent(mack_skillings(aperm(x, order)))$p.value, expected)
  }
  turned <- t(wide)
  names(dimnames(turned)) <- c("treatment", "subject")
  expect_equal(page(turned)$p.value, page(wide)$p.value)
})

test_that("every statistic runs, and comparisons are data frames", {
  all <- statistics()
  for (i in seq_len(nrow(all))) {
    two <- all$two_groups[i] || all$correlation[i]
    x <- if (two) wide[, -2] else if (all$name[i] == "cochran-q") wide > 4 else wide
    if (all$of_categories[i]) x <- matrix(c(9, 12, 1, 20), 2)
    result <- rank_test(all$name[i], x, peak = if (all$name[i] == "mack-wolfe") 2)
    expect_s3_class(result, if (all$comparison[i]) "data.frame" else "htest")
  }
  expect_equal(steel_dwass(y ~ g, long)$b, c("mid", "high", "high"))
  expect_equal(attr(estimate(wide, contrast = c(-1, 0, 1)), "contrast"), 16 / 3)
})

test_that("tables, distributions and tails are data frames", {
  rows <- critical_values("friedman", treatments = 3, blocks = 2:5, alpha = 0.05)
  expect_equal(rows$critical, c(NA, 6, 6.5, 6.4))
  expect_equal(critical_values("kruskal-wallis", c(3, 3, 3), 0.05)$sizes, "3,3,3")
  null <- null_distribution("steel-dwass", c(3, 4, 2))
  expect_equal(p_value("steel-dwass", null$value, c(3, 4, 2))$p, null$p)
  holes <- null_distribution("skillings-mack", layout = wide != 5)
  expect_identical(attr(holes, "total"), "72")
})

test_that("missing values are reported, and errors name their cause", {
  expect_message(kruskal_wallis(list(c(1, NA), 2:3)), "1 missing value")
  expect_error(friedman(replace(wide, 5, NA)), "skillings-mack")
  expect_error(kruskal_wallis(list(1:2, c("a", "b"))), "numbers")
  expect_error(kruskal_wallis(y ~ g + b, long), "formula")
  expect_error(kruskal_wallis(y ~ g | b, long), "not blocks")
  expect_error(kruskal_wallis(wide, methd = "exact"), "methd")
  expect_error(critical_values("kruskal-wallis", rep(300, 3)), class = "exactrank_limit_error")
})

test_that("inexact tails state their errors", {
  near <- p_value("mann-whitney", 850, c(30, 30), method = "numerical")
  expect_lt(near$relative_error, 1e-8)
  expect_equal(near$p / p_value("mann-whitney", 850, c(30, 30))$p, 1, tolerance = 1e-8)

  groups <- list(0:7, 6:13, 12:19)
  simulated <- kruskal_wallis(groups, method = "monte-carlo", precision = 0.1)
  expect_lte(simulated$relative_error, 0.1)
  expect_equal(simulated$p.value / kruskal_wallis(groups)$p.value, 1, tolerance = 0.1)
})

test_that("a long call can be interrupted", {
  skip_on_os("windows")
  outcome <- tryCatch({
    system(sprintf("(sleep 1; kill -INT %d)", Sys.getpid()), wait = FALSE)
    critical_values("kruskal-wallis", c(9, 9, 8), algorithm = "enumerate")
  }, interrupt = function(condition) "stopped")
  expect_identical(outcome, "stopped")
})

test_that("a time limit is an error that can be caught", {
  outcome <- tryCatch({
    setTimeLimit(elapsed = 0.5, transient = TRUE)
    critical_values("kruskal-wallis", c(9, 9, 8), algorithm = "enumerate")
  }, error = conditionMessage, interrupt = function(condition) "interrupted")
  setTimeLimit()
  expect_match(outcome, "time limit")
})

test_that("forked workers count before and after a call", {
  skip_on_os("windows")
  tail_count <- function(size) p_value("kruskal-wallis", 5, rep(size, 3))$tail_count
  for (size in 5:9) {
    forked <- parallel::mclapply(c(size, size), tail_count, mc.cores = 2)
    expect_identical(unlist(forked), rep(tail_count(size), 2))
  }
})

test_that("the package keeps to two cores when the check asks", {
  before <- Sys.getenv("_R_CHECK_LIMIT_CORES_")
  on.exit(Sys.setenv("_R_CHECK_LIMIT_CORES_" = before))
  Sys.setenv("_R_CHECK_LIMIT_CORES_" = "TRUE")
  expect_equal(sapply(list(NULL, 0, 1, 8), allowed_threads), c(2, 2, 1, 2))
  Sys.setenv("_R_CHECK_LIMIT_CORES_" = "false")
  expect_identical(lapply(list(NULL, 8), allowed_threads), list(NULL, 8))
})

test_that("an array's further dimensions hold more replicates", {
  values <- sin(1:24)
  expected <- suppressWarnings(mack_skillings(array(values, c(2, 3, 4))))
  result <- suppressWarnings(mack_skillings(array(values, c(2, 3, 2, 2))))
  expect_equal(result$tail_count, expected$tail_count)
})

test_that("a file is read, and the reader's advice is in R's terms", {
  file <- tempfile(fileext = ".csv")
  writeLines(c("Treatment,I,II,III", "a,1.5,2.5,7", "b,3,4.5,NA"), file)
  expect_error(read_data(file), "transpose = TRUE", class = "exactrank_error")
  rows <- read_data(file, transpose = TRUE, order = c("b", "a"))
  expect_identical(split(rows$value, rows$group), list(b = c(3, 4.5, NA), a = c(1.5, 2.5, 7)))
  utils::write.csv(long, file, row.names = FALSE)
  blocks <- read_data(file, "page", value = "y", group = "g", block = "b", order = colnames(wide))
  expect_equal(page(value ~ group | block, blocks)$p.value, 1 / 216)
})

test_that("a call can print the report, and draw the plot", {
  file <- tempfile(fileext = ".svg")
  expect_output(jonckheere(wide, format = "markdown", plot = file), "### Jonckheere")
  expect_match(readLines(file, 1), "<svg")
  expect_silent(jonckheere(wide))
})
