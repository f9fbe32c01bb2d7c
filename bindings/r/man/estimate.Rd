\name{estimate}
\alias{estimate}
\title{Effects, Contrasts and Simultaneous Intervals}
\description{
  Estimates each group's effect from medians of differences, and gives intervals for all pairs that
  hold together, from the Steel-Dwass critical value.
}
\usage{
estimate(x, data = NULL, alpha = 0.05, contrast = NULL, ..., subset = NULL)
}
\arguments{
  \item{x, data, \dots, subset}{independent groups and options, as for \code{\link{rank_test}}.}
  \item{alpha}{at most this is the chance that any interval misses.}
  \item{contrast}{a coefficient for each group; they sum to 0.}
}
\value{
  A data frame of \code{a}, \code{b}, the \code{estimate} of b minus a, \code{low} and \code{high},
  with attributes \code{effects}, \code{contrast}, \code{confidence} and \code{method}.
}
\examples{
intervals <- estimate(weight ~ group, PlantGrowth, contrast = c(-1, 0.5, 0.5))
intervals
attr(intervals, "contrast")
}
