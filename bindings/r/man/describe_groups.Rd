\name{describe_groups}
\alias{describe_groups}
\title{A Study's First Table}
\description{
  Gives each variable's median and quartiles, or counts and shares, for each group, with the p of
  the exact test that fits it.
}
\usage{
describe_groups(data, group, categorical = NULL, ...)
}
\arguments{
  \item{data}{a data frame or a file, with a row for each subject.}
  \item{group}{the name of the column of groups.}
  \item{categorical}{columns of numbers that are categories. Factors, words and columns with two
    values need not be listed.}
  \item{\dots}{the command line's options, such as \code{variables}, \code{order}, and
    \code{format} with \code{output}.}
}
\value{
  A data frame of the cells as they are printed. Its attribute \code{footnotes} says which tests
  were taken and why, and \code{p.value} has their p-values.
}
\examples{
describe_groups(mtcars[c("am", "mpg", "cyl", "vs")], "am", categorical = "cyl")
}
