set.seed(2)
sides <- c("two.sided", "greater", "less")

test_that("signed ranks with ties and zeros agree with coin", {
  skip_if_not_installed("coin")
  x <- sample(9, 40, TRUE) + 1
  y <- sample(9, 40, TRUE)
  for (alternative in sides) {
    for (zeros in c("pratt", "drop")) {
      expected <- coin::wilcoxsign_test(
        x ~ y, distribution = "exact", alternative = alternative,
        zero.method = c(pratt = "Pratt", drop = "Wilcoxon")[[zeros]]
      )
      result <- suppressMessages(signed_rank(x, y, alternative = alternative, zeros = zeros))
      expect_equal(result$p.value, as.double(coin::pvalue(expected)))
    }
  }
})

test_that("shifts and doubled tails agree with wilcox.test", {
  x <- rnorm(14, 0.7)
  y <- rnorm(14)
  for (alternative in sides) {
    for (paired in c(FALSE, TRUE)) {
      expected <- wilcox.test(x, y, alternative = alternative, paired = paired, conf.int = TRUE)
      run <- if (paired) signed_rank else mann_whitney
      result <- run(list(x, y), alternative = alternative, conf.int = TRUE)
      expect_equal(result$p.value, expected$p.value)
      expect_equal(unname(result$estimate), unname(expected$estimate))
      expect_equal(as.vector(result$conf.int), as.vector(expected$conf.int))
    }
  }
  expect_named(mann_whitney(list(x, y))$estimate, "rank_biserial")
  expect_equal(mann_whitney(list(x, y), two_sided = "double")$p.value, wilcox.test(x, y)$p.value)
})

test_that("strata agree with coin", {
  skip_if_not_installed("coin")
  stratum <- factor(rep(1:3, c(9, 14, 5)))
  d <- data.frame(y = sample(6, 28, TRUE), stratum, g = factor(rep_len(c(1, 2, 2, 1, 2), 28)))
  # Times 60, the scores are whole, as coin's exact method needs.
  d$score <- ave(d$y, stratum, FUN = function(y) 60 * rank(y) / (length(y) + 1))
  for (alternative in sides) {
    expected <- coin::independence_test(
      score ~ g | stratum, d, distribution = coin::exact("shift"), alternative = alternative
    )
    result <- van_elteren(y ~ g | stratum, d, alternative = alternative)
    expect_equal(result$p.value, as.double(coin::pvalue(expected)))
  }
  d$g <- factor(rep_len(c(1, 2, 3, 3, 2), 28))
  expected <- coin::independence_test(score ~ g | stratum, d, teststat = "quadratic")
  result <- van_elteren(y ~ g | stratum, d, method = "asymptotic")
  expect_equal(result$p.value, as.double(coin::pvalue(expected)))
})

test_that("steel agrees with kSamples without ties", {
  skip_if_not_installed("kSamples")
  samples <- list(rnorm(4), rnorm(3, 1), rnorm(5, 1))
  for (alternative in c("two-sided", "greater", "less")) {
    expected <- kSamples::Steel.test(
      samples, method = "exact", alternative = alternative, Nsim = 1e6
    )
    result <- steel(samples, alternative = alternative)
    expect_equal(min(result$p), unname(expected$st[3]), tolerance = 1e-7)
  }
})

test_that("dunnett agrees with multcomp, with blocks and without", {
  skip_if_not_installed("multcomp")
  d <- data.frame(y = rnorm(18) + 1:3 / 2, g = gl(3, 1, 18), b = gl(6, 3))[-c(2, 6), ]
  for (alternative in sides) {
    for (blocked in c(FALSE, TRUE)) {
      model <- aov(if (blocked) y ~ g + b else y ~ g, d)
      expected <- multcomp::glht(model, multcomp::mcp(g = "Dunnett"), alternative = alternative)
      result <- dunnett(if (blocked) y ~ g | b else y ~ g, d, alternative = alternative)
      expect_equal(result$p, as.vector(summary(expected)$test$pvalues), tolerance = 1e-6)
      limits <- unname(confint(expected)$confint)
      expect_equal(cbind(result$estimate, result$low, result$high), limits[, 1:3], tolerance = 2e-3)
    }
  }
})

test_that("conover's large-sample law agrees with multcomp", {
  skip_if_not_installed("multcomp")
  d <- data.frame(y = sample(9, 26, TRUE), g = factor(rep(1:4, c(3, 12, 4, 7))))
  d$y <- d$y + as.integer(d$g)
  expected <- summary(multcomp::glht(aov(rank(y) ~ g, d), multcomp::mcp(g = "Tukey")))$test
  result <- conover(y ~ g, d, method = "asymptotic")
  expect_equal(result$value, as.vector(expected$tstat))
  expect_lt(max(abs(result$p - expected$pvalues)), 1e-3)
})

test_that("quade and blocked Tukey comparisons agree with base R", {
  blocks <- matrix(sample(20, 28, TRUE), 7)
  expected <- quade.test(blocks)
  expect_equal(unname(quade(blocks)$statistic), unname(expected$statistic))
  expect_equal(quade(blocks)$asymptotic.p.value, expected$p.value)
  honest <- TukeyHSD(aov(breaks ~ tension * wool, warpbreaks), "tension")$tension
  result <- tukey(breaks ~ tension | wool, warpbreaks)
  expect_equal(as.matrix(result[c("estimate", "low", "high", "p")]), honest,
               tolerance = 1e-6, ignore_attr = TRUE)
})

test_that("ansari_bradley agrees with base R, and with coin on ties", {
  x <- c(1.2, 9.1, 0.3, 7.7, 5.2, 8.4)
  y <- c(4.4, 5.6, 3.9, 6.1, 4.8, 2.5, 6.6)
  # Their alternative is about the first group's scale, and ours about its scores.
  expect_equal(ansari_bradley(list(x, y), alternative = "less")$p.value,
               stats::ansari.test(x, y, alternative = "greater")$p.value)
  skip_if_not_installed("coin")
  tied <- data.frame(y = round(c(x, y) / 2), g = factor(rep(1:2, c(6, 7))))
  theirs <- coin::ansari_test(y ~ g, tied, distribution = "exact", ties.method = "average-scores")
  ours <- ansari_bradley(y ~ g, tied)
  expect_equal(ours$p.value, as.double(coin::pvalue(theirs)))
  expect_equal(ours$estimate[["z"]], coin::statistic(theirs))
})
