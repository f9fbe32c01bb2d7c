set.seed(14)
groups <- factor(rep(c("case", "control"), each = 7))
counts <- matrix(rpois(60 * 14, 3), 60, dimnames = list(paste0("g", 1:60), NULL))
counts[1:8, 1:7] <- counts[1:8, 1:7] + 4L
counts[9, ] <- 2L
counts[10, 1:7] <- NA
counts[11, 3] <- NA

test_that("each row is the test of that outcome alone", {
  result <- rank_scan("mann-whitney", counts, groups, alternative = "g")
  expect_equal(result$outcome, rownames(counts))
  for (i in c(1, 9, 11, 30)) {
    alone <- suppressMessages(mann_whitney(counts[i, ] ~ groups, alternative = "greater"))
    expect_equal(c(result$value[i], result$p[i]), unname(c(alone$statistic, alone$p.value)))
  }
  expect_equal(result$n_case[11], 6)
  expect_equal(result$highest[1], "case")
  expect_match(result$error[10], "'case' has no observations")
  expect_true(is.na(result$p[10]) && is.na(result$method[10]))
})

test_that("the adjustments are p.adjust's", {
  for (name in c("BH", "BY", "holm", "bonferroni", "none")) {
    result <- rank_scan("mann-whitney", counts, groups, adjust = tolower(name))
    expect_equal(result$adjusted_p, p.adjust(result$p, name), tolerance = 1e-14)
    expect_equal(result$log10_adjusted_p, log10(result$adjusted_p))
  }
})

test_that("outcomes may be rows or columns, and a square matrix must say which", {
  expected <- rank_scan("kruskal-wallis", counts, groups)
  expect_equal(rank_scan("kruskal-wallis", t(counts), groups), expected)
  expect_equal(rank_scan("kruskal-wallis", as.data.frame(t(counts)), groups), expected)
  expect_error(rank_scan("kruskal-wallis", counts[1:14, ], groups), "square")
  square <- rank_scan("kruskal-wallis", counts[1:14, ], groups, outcomes = "rows")
  expect_equal(square$p, expected$p[1:14])
  expect_error(rank_scan("kruskal-wallis", counts, groups[-1]), "13 samples")
})

test_that("blocks pair the samples", {
  result <- rank_scan("signed-rank", counts, groups, c(1:7, 7:1))
  expect_equal(result$p[2], suppressMessages(signed_rank(counts[2, 1:7], counts[2, 14:8]))$p.value)
  expect_error(rank_scan("signed-rank", counts, groups), "block of each sample")
})

test_that("a sparse matrix gives what a dense one does", {
  skip_if_not_installed("Matrix")
  thin <- ifelse(counts < 4, 0, counts)
  sparse <- Matrix::Matrix(thin, sparse = TRUE)
  dense <- rank_scan("mann-whitney", thin, groups)
  expect_equal(rank_scan("mann-whitney", sparse, groups), dense)
  expect_equal(rank_scan("mann-whitney", Matrix::t(sparse), groups), dense)
  sparse@p[2] <- -1L
  expect_error(rank_scan("mann-whitney", sparse, groups))
})

test_that("each group is tested against the rest", {
  three <- factor(rep(c("a", "b", "c"), length.out = 14))
  result <- rank_scan("mann-whitney", counts, three, each_against_rest = TRUE)
  own <- result[result$outcome == "g30" & result$group == "b", ]
  alone <- mann_whitney(counts[30, three == "b"], counts[30, three != "b"])
  expect_equal(c(own$p, own$n_rest), c(alone$p.value, 9))
  expect_setequal(result$highest[result$group == "b"], c("b", "rest", NA))
})
