set.seed(1)

test_that("mann_whitney agrees with wilcox.test", {
  x <- rnorm(11)
  y <- rnorm(8, 0.5)
  for (alternative in c("two.sided", "greater", "less")) {
    expected <- wilcox.test(x, y, alternative = alternative, exact = TRUE)
    result <- mann_whitney(list(x, y), alternative = alternative)
    expect_equal(unname(result$statistic), unname(expected$statistic))
    expect_equal(result$p.value, expected$p.value)
  }
})

test_that("tied rank sums agree with coin", {
  skip_if_not_installed("coin")
  d <- data.frame(y = sample(6, 45, TRUE), g = factor(rep(1:2, c(20, 25))))
  for (alternative in c("two.sided", "greater", "less")) {
    expected <- coin::wilcox_test(y ~ g, d, distribution = "exact", alternative = alternative)
    result <- mann_whitney(y ~ g, d, alternative = alternative)
    expect_equal(result$p.value, as.double(coin::pvalue(expected)))
  }
})

test_that("tied one-way tests agree with kSamples", {
  skip_if_not_installed("kSamples")
  samples <- split(sample(7, 12, TRUE), rep(1:3, c(4, 3, 5)))
  h <- kSamples::qn.test(samples, test = "KW", method = "exact", Nsim = 1e6)
  expect_equal(kruskal_wallis(samples)$p.value, unname(h$qn[3]), tolerance = 1e-7)
  j <- kSamples::jt.test(samples, method = "exact", Nsim = 1e6)
  expect_equal(jonckheere(samples)$p.value, unname(j$JT[5]), tolerance = 1e-7)
})

test_that("large-sample and normal-theory values agree with base R", {
  blocks <- matrix(sample(5, 32, TRUE), 8)
  expect_equal(friedman(blocks)$asymptotic.p.value, friedman.test(blocks)$p.value)
  expected <- TukeyHSD(aov(weight ~ group, PlantGrowth))$group
  expect_equal(tukey(weight ~ group, PlantGrowth)$p, unname(expected[, 4]), tolerance = 1e-6)
  two_way <- anova(lm(breaks ~ tension * wool, warpbreaks))
  expect_equal(anova_test(breaks ~ tension | wool, warpbreaks)$anova$p, two_way[["Pr(>F)"]])
})
