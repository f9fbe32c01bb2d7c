# Objects whose class changes what their numbers mean.

test_that("ordered factors are put on one scale, or refused", {
  scale <- c("low", "mid", "high")
  a <- ordered(c("low", "low", "mid", "low"), scale)
  b <- droplevels(ordered(c("high", "mid", "high", "high"), scale))
  expect_equal(mann_whitney(a, b)$p.value, mann_whitney(c(1, 1, 2, 1), c(3, 2, 3, 3))$p.value)
  expect_error(mann_whitney(droplevels(a), b), "same levels")
  expect_error(mann_whitney(a, 1:4), "same levels")
})

test_that("values that a user of SPSS called missing are missing", {
  x <- structure(
    c(1, 2, 99, -3),
    class = c("haven_labelled_spss", "haven_labelled"), na_values = 99, na_range = c(-9, -1)
  )
  expect_identical(check_numeric(x), c(1, 2, NA, NA))
})

test_that("64-bit integers are never taken for the doubles with their bits", {
  x <- structure(matrix(1:6 * 5e-324, 3), class = "integer64")
  skip_if(isNamespaceLoaded("bit64"))
  expect_error(friedman(x), "64-bit")
  expect_error(rank_scan("mann-whitney", x, c("a", "a", "b")), "64-bit")
})

test_that("a table is read as counts", {
  arm <- rep(c("a", "b"), each = 5)
  grade <- c(1, 1, 1, 2, 2, 2, 3, 3, 3, 3)
  expect_message(result <- mann_whitney(table(arm, grade)), "counts")
  expect_equal(result$p.value, mann_whitney(grade ~ arm)$p.value)
})

test_that("censored times, a matrix response and a level that is NA read nothing amiss", {
  group <- c("a", "a", "b", NA)
  times <- structure(cbind(time = 1:4, status = 1), class = "Surv")
  expect_error(kruskal_wallis(times ~ group), "censored")
  expect_error(kruskal_wallis(cbind(1:4, 1:4) ~ group), "differ in length")
  expect_identical(kruskal_wallis(1:4 ~ addNA(group))$groups$label, c("a", "b", "<NA>"))
  columns <- list(values = c(1, 2, 3), groups = factor(1:2))
  expect_error(call_library("test", list(statistic = "kruskal-wallis"), columns), "3 values but 2")
})

test_that("order picks groups as it does from a file", {
  expect_message(
    some <- jonckheere(weight ~ group, PlantGrowth, order = c("trt1", "ctrl")), "name: 'trt2'"
  )
  both <- split(PlantGrowth$weight, PlantGrowth$group)[c("trt1", "ctrl")]
  expect_identical(some$tail_count, jonckheere(both)$tail_count)
  expect_identical(some$groups$label, names(both))
})

test_that("a seed keeps all its digits", {
  result <- mann_whitney(1:3, 4:6, method = "monte-carlo", draws = 10, seed = 1234567890123457)
  expect_identical(result$seed, "1234567890123457")
})

test_that("the habits of R's own tests work", {
  rows <- data.frame(y = c(1:3, 5, 4, 7, 9, 8, 6), g = rep(c("Vehicle", "Low", "Mid"), each = 3))
  expect_equal(mann_whitney(rows, y ~ g, subset = g != "Mid")$p.value, 0.1)
  expect_identical(steel(y ~ g, rows, control = "Vehicle")$a, c("Vehicle", "Vehicle"))
  expect_equal(
    mann_whitney(1:6, 3:9, conf.int = TRUE, conf.level = 0.8)$conf.int,
    mann_whitney(1:6, 3:9, conf.int = TRUE, alpha = 0.2)$conf.int
  )
  expect_warning(jonckheere(y ~ g, rows), "alphabetical order: Low, Mid, Vehicle")
  expect_silent(jonckheere(y ~ factor(g, unique(g)), rows))
  expect_silent(kruskal_wallis(y ~ g, rows))
})

test_that("every result shows the order used, and scans and contrasts warn of the alphabet", {
  rows <- data.frame(y = c(1:3, 5, 4, 7, 9, 8, 6), g = rep(c("Vehicle", "Low", "Mid"), each = 3))
  expect_output(print(kruskal_wallis(y ~ g, rows)), "order used: Low, Mid, Vehicle")
  expect_output(print(steel(y ~ g, rows, control = "Mid")), "order used: Mid, Low, Vehicle")
  expect_warning(rank_scan("jonckheere", rows["y"], rows$g), "alphabetical")
  expect_warning(estimate(y ~ g, rows, contrast = c(-1, 0, 1)), "alphabetical")
  expect_identical(estimate(y ~ g, rows, control = "Mid", subset = g != "Low")$a, "Mid")
})

test_that("counts stay with their group when a control is put first", {
  counts <- as.table(rbind(a = c(4, 1), b = c(0, 3)))
  result <- suppressMessages(mann_whitney(counts, control = "b"))
  expect_equal(result$groups$mean, c(2, 1.2))
})

test_that("comparisons are tidied, and the package can be cited", {
  expect_identical(format(utils::citation("exactrank")$year), "2026")
  skip_if_not_installed("generics")
  pairs <- dunn(weight ~ group, PlantGrowth)
  expect_identical(generics::tidy(pairs)$adj.p.value, pairs$p)
})

test_that("subjects are the units", {
  mice <- data.frame(
    y = c(1, 2, 4, 3, 5, 6, 9, 8, 7), arm = rep(c("a", "b"), 4:5), mouse = rep(1:5, each = 2)[-10]
  )
  expect_equal(mann_whitney(y ~ arm, mice, cluster = "mouse")$p.value, 0.2)
  expect_equal(mann_whitney(y ~ arm, mice, cluster = mice$mouse, subset = y != 7)$p.value, 1 / 3)
  expect_equal(rank_scan("mann-whitney", rbind(mice$y), mice$arm, cluster = mice$mouse)$p, 0.2)
})

test_that("categories with no evident order are not ranked unasked", {
  counts <- as.table(rbind(a = c(red = 4, green = 1, blue = 0), b = c(0, 2, 3)))
  p_of <- function(test, ...) suppressMessages(test(counts, ...))$p.value
  expect_error(p_of(mann_whitney), "no evident order")
  told <- p_of(mann_whitney, shape = "counts")
  colnames(counts) <- c("mild", "moderate", "severe")
  expect_equal(p_of(mann_whitney), told)
  expect_equal(p_of(spearman), told)
})

test_that("a result is whole however it is first used", {
  samples <- list(c(1.5, 2.5, 4, 0.5), c(3, 5, 6.5, 7))
  fresh <- function() mann_whitney(samples)
  whole <- mann_whitney(samples, format = "json", output = tempfile())
  expect_s3_class(fresh(), "exactrank_pending")
  expect_identical(as.list(fresh()), unclass(whole))
  expect_identical(names(fresh()), names(whole))
  expect_identical(fresh()$sentence, whole$sentence)
  expect_identical(with(fresh(), superiority), fresh()[["superiority"]])
  expect_identical(unserialize(serialize(fresh(), NULL))$groups, whole$groups)
  changed <- fresh()
  changed$data.name <- "mine"
  expect_identical(changed$claims, whole$claims)
  expect_output(print(changed), "mine")
})
