\name{critical_values}
\alias{critical_values}
\alias{null_distribution}
\alias{p_value}
\alias{statistics}
\title{Critical Values, Null Distributions and Tails}
\description{
  What follows from a design alone. These are exact unless another \code{method} is asked for.
}
\usage{
critical_values(statistic, sizes = NULL, alpha = c(0.1, 0.05, 0.01), ...)
null_distribution(statistic, sizes = NULL, ...)
p_value(statistic, at, sizes = NULL, ...)
statistics()
}
\arguments{
  \item{statistic}{a name from \code{statistics()}.}
  \item{sizes}{the group sizes of a one-way design.}
  \item{alpha}{levels, as numbers or as strings such as \code{"1/3"}.}
  \item{at}{values of the statistic. A double stands for any value within a relative 1e-12 of it;
    a string is taken literally.}
  \item{\dots}{the rest of the design, and the options of \code{\link{rank_test}} from
    \code{method} on. One-way designs may have \code{ties}, the lengths of the runs of equal values
    from the lowest up, and \code{peak}. Two-way designs have \code{treatments} and \code{blocks}
    and may have \code{replicates} and a list \code{block_ties}; or they have a \code{layout}, a
    logical matrix of the observed cells, or \code{cells}, a matrix of the sizes in strata. For
    signed-rank and quade, \code{ties} are those among the blocks' ranges, and \code{zeros} counts
    the pairs that do not differ. \code{one_sided = TRUE} is for steel, dunn-control, dunnett and
    van-elteren. For \code{critical_values}, \code{treatments} and
    \code{blocks} may be vectors, and \code{groups} with \code{max_size} (and perhaps
    \code{equal = TRUE}) asks for every one-way design up to that size.}
}
\value{
  A data frame. \code{p} is always the chance of at least the row's value, so for a critical value
  it is the level attained. Counts are strings, since they outgrow R's numbers.
}
\examples{
critical_values("kruskal-wallis", c(10, 10, 10))
critical_values("friedman", treatments = 3, blocks = 4:8, alpha = 0.05)
null_distribution("jonckheere", c(2, 2, 2))
p_value("steel-dwass", 2.943, c(6, 6, 6))
statistics()[c("name", "purpose")]
}
