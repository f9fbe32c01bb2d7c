library(testthat)
library(exactrank)

test_check("exactrank")
