test_that("the power is that of R's own exact test, beside that of its t test", {
  ours <- rank_power("signed-rank", blocks = 9, shifts = 0.8, alternative = "g")
  set.seed(1)
  theirs <- replicate(4000, wilcox.test(rnorm(9, 0.8), alternative = "greater")$p.value <= 0.05)
  expect_lt(abs(ours$power - mean(theirs)), 0.025)
  t_test <- power.t.test(9, 0.8, type = "paired", alternative = "one.sided")
  expect_equal(ours$normal_theory_power, t_test$power, tolerance = 1e-6)
})

test_that("a target gives sizes, and a pilot may be a formula", {
  plan <- rank_power("mann-whitney", shifts = c(0, 1.2), target = 0.8)
  expect_equal(plan$sizes, c(14, 14))
  expect_output(print(plan), "14 in each of 2 groups")
  graded <- rank_power("mann-whitney", c(8, 8), categories = rbind(c(0.75, 0.25), c(0, 1)))
  pilot <- data.frame(y = c(1, 1, 1, 2, 2), g = c("a", "a", "a", "a", "b"))
  drawn <- suppressMessages(
    rank_power("mann-whitney", c(8, 8), pilot = y ~ g, data = pilot, precision = 0.02)
  )
  expect_lt(abs(drawn$power - graded$power), drawn$power_error)
})
