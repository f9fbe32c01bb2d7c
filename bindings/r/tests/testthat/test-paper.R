# What a result brings for a paper.

test_that("plot draws every value, and the labels as text", {
  rows <- transform(PlantGrowth, group = factor(group, labels = c("a<b", "c & d", "it's")))
  file <- tempfile(fileext = ".fig")
  grDevices::xfig(file, onefile = TRUE)
  plot(dunn(weight ~ group, rows))
  grDevices::dev.off()
  drawn <- readLines(file)
  expect_identical(sum(startsWith(drawn, "1 3 ")), 30L)
  for (words in c("a<b", "c & d", "it's", "weight")) expect_match(drawn, words, all = FALSE)
})

test_that("mu is R's own", {
  x <- c(1.1, 2.3, 3.2, 4.6, 5.5, 7.1)
  y <- c(0.2, 0.9, 1.4, 2.05, 2.6, 3.3)
  expect_equal(signed_rank(x, mu = 2)$p.value, wilcox.test(x, mu = 2)$p.value)
  expect_equal(mann_whitney(x, y, mu = 0.5)$p.value, wilcox.test(x, y, mu = 0.5)$p.value)
  expect_match(mann_whitney(x, y, mu = 0.5)$sentence, "null difference of 0.5")
})

test_that("tables and tails take an alternative", {
  both <- p_value("mann-whitney", 8, c(8, 8), alternative = "two.sided")
  expect_equal(both$p, 2 * pwilcox(8, 8, 8))
  expect_equal(critical_values("mann-whitney", c(8, 8), 0.05, alternative = "t")$lower_critical, 13)
})
