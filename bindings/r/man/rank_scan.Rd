\name{rank_scan}
\alias{rank_scan}
\title{One Test for Each of Many Outcomes}
\description{
  Tests every gene, taxon or metabolite against the same groups. Each outcome drops its own missing
  values, and is exact given its own ties where that is quick.
}
\usage{
rank_scan(statistic, x, groups, blocks = NULL, ...,
          outcomes = c("auto", "rows", "columns"))
}
\arguments{
  \item{statistic}{a name from \code{\link{statistics}} that is not a comparison.}
  \item{x}{a numeric matrix or data frame, or a sparse \code{dgCMatrix}, which stays sparse.}
  \item{groups, blocks}{each sample's. Factor levels give the order. For \code{"spearman"} and
    \code{"kendall"}, \code{groups} is the variable that each outcome is correlated with.}
  \item{\dots}{\code{adjust}: \code{"bh"} (the default), \code{"by"}, \code{"holm"},
    \code{"bonferroni"} or \code{"none"}. \code{each_against_rest = TRUE} tests each group against
    all the others, with a row for each outcome and \code{group}, and adjusts within each group.
    \code{each_against_control = TRUE} tests each against the control instead. Either adds
    \code{log2_fold_change}, \code{expressed} and \code{expressed_in_others}, and \code{log1p = TRUE}
    says that the values are logarithms of one more than what is to be compared.
    The other options are as for \code{\link{rank_test}}.}
  \item{outcomes}{where they lie in \code{x}. By default the length of \code{groups} tells, and a
    square matrix is refused.}
}
\value{
  A data frame with a row for each outcome: its name, the statistic's \code{value}, \code{p},
  \code{log10_p}, \code{method}, \code{adjusted_p}, an \code{effect} size, the \code{highest} group,
  each group's size, and the \code{relative_error} of a numerical or simulated p, with its
  \code{error_kind}. An outcome that
  cannot be tested has \code{NA} for these, and an \code{error} that says why. The attribute
  \code{effect} names the effect size.
}
\examples{
rank_scan("kruskal-wallis", mtcars[c("mpg", "hp", "carb")], mtcars$cyl)
counts <- matrix(rpois(1200, 2), nrow = 100)
head(rank_scan("mann-whitney", counts, rep(c("case", "control"), each = 6)))
}
