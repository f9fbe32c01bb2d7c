# The tests of scores, of times and of correlation, beside coin's and R's own.

tied <- data.frame(
  y = c(1.2, 9.1, 0.3, 7.7, 5.2, 8.4, 5.2, 4.4, 5.6, 3.9, 6.1, 4.4, 2.5, 6.6, 9.1),
  g = factor(rep(1:2, c(7, 8))), event = c(1, 1, 0, 1, 1, 0, 0, 1, 1, 1, 0, 1, 1, 1, 1),
  site = factor(rep(1:3, 5))
)

expect_as_coin <- function(ours, theirs) {
  testthat::expect_equal(ours$p.value, as.double(coin::pvalue(theirs)))
  testthat::expect_equal(abs(ours$estimate[["z"]]), abs(coin::statistic(theirs)))
}

test_that("the tests of scores agree with coin", {
  skip_if_not_installed("coin")
  pairs <- list(
    list(van_der_waerden, coin::normal_test), list(savage, coin::savage_test),
    list(mood, coin::mood_test), list(klotz, coin::klotz_test)
  )
  for (pair in pairs) {
    for (side in c("two.sided", "greater", "less")) {
      theirs <- pair[[2]](y ~ g, tied, distribution = "exact", ties.method = "average-scores",
                          alternative = side)
      expect_as_coin(pair[[1]](y ~ g, tied, alternative = side), theirs)
    }
  }
  expect_as_coin(median_test(rank(y, ties.method = "first") ~ g, tied),
                 coin::median_test(rank(y, ties.method = "first") ~ g, tied,
                                   distribution = "exact"))
  expect_as_coin(fisher_pitman(y ~ g | site, tied),
                 coin::oneway_test(y ~ g | site, tied, distribution = "exact"))
})

test_that("fisher_pitman takes two vectors, as groups or as pairs", {
  expect_identical(fisher_pitman(c(1, 2, 3.5), c(4, 6, 5))$total, "20")
  expect_identical(fisher_pitman(c(1, 2, 3.5), c(4, 6, 5), blocked = TRUE)$total, "8")
})

test_that("censored times agree with coin, and their medians with survival", {
  skip_if_not_installed("coin")
  times <- survival::Surv(y, event) ~ g
  ours <- suppressMessages(log_rank(times, tied, variance = "permutation"))
  expect_as_coin(ours, coin::logrank_test(times, tied, distribution = "exact"))
  expect_as_coin(suppressMessages(gehan(times, tied, variance = "permutation")),
                 coin::logrank_test(times, tied, distribution = "exact", type = "Gehan-Breslow"))
  expect_equal(ours$groups$median,
               unname(summary(survival::survfit(times, tied))$table[, "median"]))
  same <- function(...) suppressMessages(log_rank(..., variance = "permutation"))$tail_count
  expect_identical(same(split(survival::Surv(tied$y, tied$event), tied$g)), ours$tail_count)
  expect_identical(same(survival::Surv(y, event) ~ g + strata(site), tied),
                   same(survival::Surv(y, event) ~ g | site, tied[15:1, ]))
  expect_error(log_rank(survival::Surv(y, event, type = "left") ~ g, tied), "right-censored")
})

test_that("correlations agree with cor.test", {
  x <- c(2.1, 3.4, 1.9, 5.5, 4.2, 6.8, 0.7, 3.9, 5.1)
  y <- c(10, 14, 13, 19, 11, 22, 9, 20, 12)
  for (method in c("spearman", "kendall")) {
    for (side in c("two.sided", "greater", "less")) {
      ours <- rank_test(method, x, y, alternative = side)
      theirs <- stats::cor.test(x, y, method = method, alternative = side, exact = TRUE)
      expect_equal(ours$p.value, theirs$p.value)
      expect_equal(ours$estimate, theirs$estimate)
    }
    expect_equal(rank_test(method, y ~ event, tied)$statistic[[1]],
                 stats::cor(tied$y, tied$event, method = method))
  }
  expect_equal(kendall(~ y + event, tied)$asymptotic.p.value,
               stats::cor.test(tied$y, tied$event, method = "kendall", exact = FALSE)$p.value)
  ours <- spearman(cbind(x, y))
  expect_true(ours$conf.int[1] < ours$estimate && ours$estimate < ours$conf.int[2])
  expect_identical(rank_scan("spearman", rbind(y, -y), x)$p, rep(ours$p.value, 2))
  expect_error(spearman(x, y[-1]), "differ in length")
})

test_that("a direction is claimed only if a second test agrees", {
  expect_identical(mann_whitney(list(a = 19:23, b = 1:18))$claims$higher, "a")
  wide <- mann_whitney(list(a = c(-30, 20:23), b = 1:18))
  expect_identical(nrow(wide$claims), 0L)
  expect_gt(wide$doubt_p, 0.05)
})
