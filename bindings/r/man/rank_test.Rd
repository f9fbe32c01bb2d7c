\name{rank_test}
\alias{rank_test}
\alias{kruskal_wallis}
\alias{jonckheere}
\alias{mack_wolfe}
\alias{mack_wolfe_unknown}
\alias{fligner_wolfe}
\alias{mann_whitney}
\alias{friedman}
\alias{mack_skillings}
\alias{page}
\alias{skillings_mack}
\alias{durbin}
\alias{anova_test}
\alias{steel_dwass}
\alias{hayter_stone}
\alias{damico_wolfe}
\alias{mann_whitney_pairs}
\alias{nemenyi}
\alias{nemenyi_control}
\alias{mack_skillings_pairs}
\alias{tukey}
\alias{bonferroni}
\alias{signed_rank}
\alias{signed_rank_pairs}
\alias{sign_test}
\alias{dunn}
\alias{dunn_control}
\alias{steel}
\alias{conover}
\alias{conover_blocks}
\alias{quade}
\alias{van_elteren}
\alias{brunner_munzel}
\alias{cochran_q}
\alias{dunnett}
\alias{ansari_bradley}
\alias{van_der_waerden}
\alias{savage}
\alias{median_test}
\alias{fisher_pitman}
\alias{mood}
\alias{klotz}
\alias{log_rank}
\alias{gehan}
\alias{spearman}
\alias{kendall}
\alias{fisher}
\alias{chi_square}
\alias{likelihood_ratio}
\alias{cochran_armitage}
\alias{mcnemar}
\alias{mantel_haenszel}
\alias{kolmogorov_smirnov}
\alias{anderson_darling}
\title{Exact Rank Tests and Multiple Comparisons}
\description{
  Rank tests for one-way and two-way layouts, exact given the ties, and their normal-theory
  counterparts. \code{\link{statistics}} says what each is for.
}
\usage{
rank_test(statistic, x, data = NULL, ..., blocked = FALSE, subset = NULL)
kruskal_wallis(x, data = NULL, ..., blocked = FALSE, subset = NULL)
jonckheere(x, data = NULL, ..., blocked = FALSE, subset = NULL)
mack_wolfe(x, data = NULL, ..., blocked = FALSE, subset = NULL)
mack_wolfe_unknown(x, data = NULL, ..., blocked = FALSE, subset = NULL)
fligner_wolfe(x, data = NULL, ..., blocked = FALSE, subset = NULL)
mann_whitney(x, data = NULL, ..., blocked = FALSE, subset = NULL)
friedman(x, data = NULL, ..., blocked = FALSE, subset = NULL)
mack_skillings(x, data = NULL, ..., blocked = FALSE, subset = NULL)
page(x, data = NULL, ..., blocked = FALSE, subset = NULL)
skillings_mack(x, data = NULL, ..., blocked = FALSE, subset = NULL)
durbin(x, data = NULL, ..., blocked = FALSE, subset = NULL)
anova_test(x, data = NULL, ..., blocked = FALSE, subset = NULL)
steel_dwass(x, data = NULL, ..., blocked = FALSE, subset = NULL)
hayter_stone(x, data = NULL, ..., blocked = FALSE, subset = NULL)
damico_wolfe(x, data = NULL, ..., blocked = FALSE, subset = NULL)
mann_whitney_pairs(x, data = NULL, ..., blocked = FALSE, subset = NULL)
nemenyi(x, data = NULL, ..., blocked = FALSE, subset = NULL)
nemenyi_control(x, data = NULL, ..., blocked = FALSE, subset = NULL)
mack_skillings_pairs(x, data = NULL, ..., blocked = FALSE, subset = NULL)
tukey(x, data = NULL, ..., blocked = FALSE, subset = NULL)
bonferroni(x, data = NULL, ..., blocked = FALSE, subset = NULL)
signed_rank(x, data = NULL, ..., blocked = FALSE, subset = NULL)
signed_rank_pairs(x, data = NULL, ..., blocked = FALSE, subset = NULL)
sign_test(x, data = NULL, ..., blocked = FALSE, subset = NULL)
dunn(x, data = NULL, ..., blocked = FALSE, subset = NULL)
dunn_control(x, data = NULL, ..., blocked = FALSE, subset = NULL)
steel(x, data = NULL, ..., blocked = FALSE, subset = NULL)
conover(x, data = NULL, ..., blocked = FALSE, subset = NULL)
conover_blocks(x, data = NULL, ..., blocked = FALSE, subset = NULL)
quade(x, data = NULL, ..., blocked = FALSE, subset = NULL)
van_elteren(x, data = NULL, ..., blocked = FALSE, subset = NULL)
brunner_munzel(x, data = NULL, ..., blocked = FALSE, subset = NULL)
cochran_q(x, data = NULL, ..., blocked = FALSE, subset = NULL)
dunnett(x, data = NULL, ..., blocked = FALSE, subset = NULL)
ansari_bradley(x, data = NULL, ..., blocked = FALSE, subset = NULL)
van_der_waerden(x, data = NULL, ..., blocked = FALSE, subset = NULL)
savage(x, data = NULL, ..., blocked = FALSE, subset = NULL)
median_test(x, data = NULL, ..., blocked = FALSE, subset = NULL)
fisher_pitman(x, data = NULL, ..., blocked = FALSE, subset = NULL)
mood(x, data = NULL, ..., blocked = FALSE, subset = NULL)
klotz(x, data = NULL, ..., blocked = FALSE, subset = NULL)
log_rank(x, data = NULL, ..., blocked = FALSE, subset = NULL)
gehan(x, data = NULL, ..., blocked = FALSE, subset = NULL)
spearman(x, data = NULL, ..., blocked = FALSE, subset = NULL)
kendall(x, data = NULL, ..., blocked = FALSE, subset = NULL)
fisher(x, data = NULL, ..., blocked = FALSE, subset = NULL)
chi_square(x, data = NULL, ..., blocked = FALSE, subset = NULL)
likelihood_ratio(x, data = NULL, ..., blocked = FALSE, subset = NULL)
cochran_armitage(x, data = NULL, ..., blocked = FALSE, subset = NULL)
mcnemar(x, data = NULL, ..., blocked = FALSE, subset = NULL)
mantel_haenszel(x, data = NULL, ..., blocked = FALSE, subset = NULL)
kolmogorov_smirnov(x, data = NULL, ..., blocked = FALSE, subset = NULL)
anderson_darling(x, data = NULL, ..., blocked = FALSE, subset = NULL)
}
\arguments{
  \item{statistic}{a name from \code{\link{statistics}}.}
  \item{x}{a list of samples; a matrix or data frame with a column for each group, whose rows are
    the blocks of a two-way statistic (an array's third dimension holds replicates, unless
    \code{dimnames} calls its dimensions \code{block}, \code{treatment} and \code{replicate}); or a formula
    \code{y ~ group} or \code{y ~ group | block}. Factor levels give the order, and a control is the
    level that is called so, or else the first. Missing values are dropped with a message. Paired tests also take a vector of
    differences. For independent groups, a \code{table} is read as counts, with a row for each group
    and a column for each category, lowest first; headings that are numbers are the values. Ordered factors must share their levels.
    \code{log_rank} and \code{gehan} take \code{Surv(time, event) ~ group}, with strata after a bar or
    in \code{strata()}. \code{spearman} and \code{kendall} take two vectors, a table with two columns
    or of counts, or the formula \code{y ~ x} or \code{~ x + y}. The tests of categories take a matrix of
    counts with a row for each group, an array with strata in its third dimension, a formula, or two
    vectors with each subject's group and category.}
  \item{data}{where the formula's variables are; after a vector, the other sample; or after a
    data frame, the formula.}
  \item{\dots}{named options:
    \describe{
      \item{\code{alternative}}{\code{"two.sided"}, \code{"greater"} or \code{"less"}, where the
        statistic has a choice.}
      \item{\code{method}}{\code{"exact"}, \code{"numerical"}, \code{"monte-carlo"} or
        \code{"asymptotic"}; \code{"auto"}, the default, is the first that is quick.}
      \item{\code{alpha}}{the level of critical values and decisions; 0.05 by default.}
      \item{\code{conf.level}}{1 less \code{alpha}, in its place.}
      \item{\code{mu}, \code{null_shift}}{the amount by which, under the null hypothesis, the first
        of two samples exceeds the second, or a single sample exceeds 0.}
      \item{\code{control}}{the label of the group to put first.}
      \item{\code{cluster}}{the name of the column of subjects, or a label for each value. Each
        subject then counts once.}
      \item{\code{shape}}{\code{"counts"} says that a table's categories rise as they stand. It is
        needed if their names do not show that.}
      \item{\code{order}}{the labels of the groups to use, in order.}
      \item{\code{aggregate}, \code{complete_blocks}}{\code{"mean"} or \code{"median"}, for one value
        from each block's runs; and \code{TRUE}, to drop the blocks that have holes.}
      \item{\code{peak}}{the peak's place or label, for \code{mack_wolfe}.}
      \item{\code{adjust}}{\code{"bonferroni"} or \code{"holm"}, for \code{mann_whitney_pairs} and
        \code{signed_rank_pairs}.}
      \item{\code{zeros}}{\code{"pratt"} ranks differences of 0, and \code{"drop"} does not.}
      \item{\code{two_sided}}{\code{"distance"} from the mean, or \code{"double"} the smaller tail.}
      \item{\code{variance}}{\code{"usual"} or \code{"permutation"}, for \code{log_rank} and \code{gehan}.}
      \item{\code{conf.int}}{whether \code{estimate} is the Hodges-Lehmann shift, with its
        \code{conf.int}, in place of the effect size. By default it is so for \code{signed_rank}, and
        not for \code{mann_whitney} or \code{van_elteren}; all have \code{shift}, \code{low} and
        \code{high}, unless the values are grades or every shift is rejected.}
      \item{\code{better}}{\code{"higher"} or \code{"lower"}: rank 1 and the letter a go to the best.}
      \item{\code{digits}}{significant digits to round the values to.}
      \item{\code{seed}, \code{draws}}{for Monte Carlo, which does not use R's generator.}
      \item{\code{precision}}{in place of \code{draws}: simulate until the 99\% interval is within
        this share of p.}
      \item{\code{threads}, \code{memory}, \code{algorithm}, \code{checkpoint}}{the threads, the
        memory limit in bytes, an exact algorithm to force, and a directory to resume from.}
      \item{\code{format}, \code{output}}{prints the command line's report as \code{"text"},
        \code{"markdown"}, \code{"latex"}, \code{"csv"} or \code{"json"}, or writes it to this file.}
      \item{\code{details}}{whether that report has the counts and the method's workings.}
      \item{\code{figure}}{an .svg file to draw the data in, with the result. \code{log_axis},
        \code{value_title} and \code{group_title} apply to it, and to \code{plot()} of the result.}
      \item{\code{plot}}{an .svg file for the null distribution, or the diagram of pairs.}
      \item{\code{verify}}{whether to count again by another algorithm, and compare.}
    }}
  \item{subset}{With a formula, the rows to use.}
  \item{blocked}{for normal theory and the tests of scores: whether the rows of a matrix, or the
    places of two vectors, are blocks.}
}
\value{
  A test returns an \code{htest}. It also has \code{p.method}, \code{asymptotic.p.value},
  \code{critical}, \code{groups} and, if it is exact, the strings \code{tail_count} and \code{total}.
  A numerical or simulated p has its \code{relative_error}, and \code{error_kind} says whether a
  numerical one is a bound or a tested estimate. A correlation is the \code{estimate}, with a
  large-sample \code{conf.int}. A quick test works out these further fields when one is first asked
  for, and \code{as.list} gives them all.

  A comparison returns a data frame with a row for each pair: \code{a}, \code{b}, the signed
  \code{value} (b minus a), the adjusted \code{p} and \code{reject}. Its attribute \code{critical}
  has the critical value, and \code{groups} the compact letter display.
  Each pair also has the \code{estimate} of its shift and its \code{superiority}. The shift lies from
  \code{low} to \code{high}; or if all groups are ranked together, the \code{rank_difference} has its
  \code{critical_distance}.

  \code{plot} draws either kind of result with its data, and \code{broom::tidy} tidies it. A test's
  \code{sentence}, or a comparison's attribute of that name, has the methods and result for a paper.

  Work beyond the limits raises an error of class \code{exactrank_limit_error}.
}
\references{
  Hollander, M., Wolfe, D. A. and Chicken, E. \emph{Nonparametric Statistical Methods},
  chapters 6 and 7. Wiley.
}
\examples{
kruskal_wallis(weight ~ group, PlantGrowth)
dunn(weight ~ group, PlantGrowth)
plot(signed_rank(extra ~ group | ID, sleep))
jonckheere(list(c(1, 2, 4), c(3, 5, 7), c(6, 8, 9)))$p.value
spearman(mpg ~ wt, mtcars[1:12, ])
friedman(rbind(c(1, 2, 3), c(2, 1, 3), c(1, 2, 4), c(1, 3, 3)))
rank_test("mack-skillings", breaks ~ tension | wool, warpbreaks)
}
