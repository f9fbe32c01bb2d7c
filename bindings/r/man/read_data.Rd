\name{read_data}
\alias{read_data}
\title{Read a Data File}
\description{
  Reads delimited text, a Markdown table or an .xlsx workbook, long or wide, as the command line does.
}
\usage{
read_data(file, statistic = NULL, ...)
}
\arguments{
  \item{file}{the file's path.}
  \item{statistic}{the test that the data are for. If it needs blocks, they are looked for.}
  \item{\dots}{the command line's options for files, with underscores: \code{value}, \code{group},
    \code{block}, \code{sheet}, \code{select}, \code{order}, \code{control}, \code{missing},
    \code{levels} and the rest.}
}
\value{
  A data frame of \code{value}, the factor \code{group} and, for two-way data, the factor
  \code{block}. Its attribute \code{description} says how the file was read, and the reader's notes
  come as messages. A file that can be read in several ways raises an error with the options for each.
}
\examples{
file <- tempfile(fileext = ".csv")
writeLines(c("low,high", "1.5,3.5", "2.5,4.5", "2,6"), file)
mann_whitney(value ~ group, read_data(file))
}
