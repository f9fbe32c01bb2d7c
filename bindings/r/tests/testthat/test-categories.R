test_that("fisher agrees with fisher.test", {
  set.seed(39)
  for (turn in 1:20) {
    x <- matrix(rpois(12, 3) + 1, 3)[seq_len(2 + turn %% 2), seq_len(2 + turn %% 3)]
    expect_equal(fisher(x)$p.value, fisher.test(x, workspace = 2e6)$p.value, tolerance = 1e-6)
  }
  x <- matrix(c(9, 2, 3, 8), 2)
  for (side in c("less", "greater")) {
    theirs <- fisher.test(x, alternative = side)
    ours <- fisher(x, alternative = side)
    expect_equal(ours$p.value, theirs$p.value)
    expect_equal(ours$estimate, theirs$estimate, tolerance = 1e-3)
    expect_equal(ours$conf.int, theirs$conf.int, tolerance = 1e-2)
  }
})

test_that("labels, a formula and a table give one p", {
  expected <- fisher.test(mtcars$cyl, mtcars$gear)$p.value
  words <- data.frame(cyl = mtcars$cyl, gear = letters[mtcars$gear])
  expect_equal(fisher(mtcars$cyl, mtcars$gear)$p.value, expected)
  expect_equal(fisher(gear ~ cyl, words)$p.value, expected)
  expect_equal(fisher(words)$p.value, expected)
  expect_equal(c(fisher(table(words))$observed), c(table(words)))
})

test_that("strata, pairs and trends agree with base R", {
  x <- array(c(5, 1, 2, 6, 4, 3, 3, 4, 7, 2, 1, 6), c(2, 2, 3))
  theirs <- mantelhaen.test(x, correct = FALSE)
  ours <- mantel_haenszel(x)
  expect_equal(unname(ours$statistic), unname(theirs$statistic))
  expect_equal(unname(ours$estimate), unname(theirs$estimate))
  expect_equal(ours$conf.int, theirs$conf.int, tolerance = 1e-6)
  expect_equal(
    mantel_haenszel(x, alternative = "greater")$p.value,
    mantelhaen.test(x, alternative = "greater", exact = TRUE)$p.value
  )
  wide <- array(c(3, 1, 0, 1, 2, 1, 0, 1, 4, 0, 0, 0, 2, 1, 1, 1, 3, 2), c(3, 3, 2))
  theirs <- mantelhaen.test(wide)
  ours <- mantel_haenszel(wide)
  expect_equal(unname(ours$statistic), unname(theirs$statistic))
  expect_equal(ours$asymptotic.p.value, theirs$p.value)
  one <- wide[, , 1, drop = FALSE]
  expect_equal(mantel_haenszel(one)$p.value, chi_square(one[, , 1])$p.value)
  expect_equal(mcnemar(matrix(c(20, 14, 2, 9), 2))$p.value, binom.test(2, 16)$p.value)
  expect_equal(
    mcnemar(rep(c("no", "yes"), c(9, 3)), rep(c("yes", "no"), c(11, 1)))$p.value,
    binom.test(1, 10)$p.value
  )
  dead <- c(1, 4, 11)
  expect_equal(
    unname(cochran_armitage(cbind(dead, 20 - dead))$statistic),
    unname(prop.trend.test(dead, rep(20, 3))$statistic) * 59 / 60
  )
})

test_that("distances between distributions agree with ks.test and kSamples", {
  x <- c(1, 2, 2, 4, 7)
  y <- c(2, 5, 7, 8, 9, 9)
  expect_equal(kolmogorov_smirnov(x, y)$p.value, ks.test(x, y, exact = TRUE)$p.value)
  skip_if_not_installed("kSamples")
  samples <- list(x[-1], y[-1], c(3, 6, 9))
  theirs <- kSamples::ad.test(samples, method = "exact", Nsim = 1e5)$ad[2, ]
  ours <- anderson_darling(samples)
  expect_equal(unname(ours$statistic), theirs[[1]], tolerance = 5e-3)
  expect_equal(ours$p.value, theirs[[4]], tolerance = 1e-3)
})

test_that("describe_groups has each variable's own test", {
  table <- describe_groups(mtcars[c("am", "mpg", "cyl")], "am", categorical = "cyl")
  expect_equal(attr(table, "p.value"), c(
    mpg = mann_whitney(mpg ~ am, mtcars)$p.value, cyl = fisher.test(mtcars$am, mtcars$cyl)$p.value
  ))
  expect_equal(table[3, 2], "3 (16%)")
})
