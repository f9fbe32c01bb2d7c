\name{rank_power}
\alias{rank_power}
\title{Power and Sample Size of the Exact Test}
\description{
  The chance that the permutation test itself rejects, or the smallest design that has a given power.
}
\usage{
rank_power(statistic, sizes = NULL, ..., target = NULL, pilot = NULL, data = NULL)
}
\arguments{
  \item{statistic}{a name from \code{\link{statistics}}.}
  \item{sizes}{of independent groups. A two-way design has \code{blocks} instead, and perhaps
    \code{replicates}.}
  \item{\dots}{named options. The effect is one of the first four, or a pilot.
    \describe{
      \item{\code{shifts}}{each group's mean, in standard deviations; one number for pairs.
        \code{spreads} and \code{distribution} (\code{"normal"}, \code{"logistic"}, \code{"laplace"},
        \code{"uniform"} or \code{"exponential"}) may go with them.}
      \item{\code{hazards}}{each group's, for Lehmann's alternative.}
      \item{\code{categories}}{a matrix with a row of chances for each group, or a list of those.}
      \item{\code{correlation}}{Pearson's, of two normal variables.}
      \item{\code{ratio}}{with a target, that of the groups' sizes.}
      \item{\code{precision}}{the half-width of a simulation's 99\% interval; 0.005 by default.}
      \item{\code{curve}, \code{plot}}{whether to add the power at other sizes, and an .svg file to
        draw that in.}
    }
    \code{alpha}, \code{alternative}, \code{adjust}, \code{method}, \code{seed} and \code{threads} are
    as for \code{\link{rank_test}}.}
  \item{target}{the power wanted, in place of the sizes or blocks.}
  \item{pilot, data}{values to draw with replacement, in any form that \code{\link{rank_test}} takes.}
}
\value{
  A list with the design, its \code{power} and \code{power_error}, the attained level \code{size}, the
  \code{method}, the effect as a probability of \code{superiority}, the t or F test's
  \code{normal_theory_power}, and a \code{sentence} for a protocol. \code{pairs}, \code{neighbours} and
  \code{curve} are data frames, which may be empty.
}
\examples{
rank_power("mann-whitney", shifts = c(0, 2), target = 0.8)
rank_power("kruskal-wallis", c(5, 5, 5), hazards = c(4, 2, 1))$power
}
