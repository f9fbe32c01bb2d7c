# A quick test returns with little more than its p. The rest is worked out when it is first asked
# for, from the data that the result keeps. The last one to be completed is remembered.

completed <- function(x) {
  if (!identical(x, known$pending)) {
    request <- attr(x, "request")
    known$whole <- as_htest(
      answer_to("test", request, tell = FALSE), statistic_info(request$options$statistic),
      .subset2(x, "data.name"), request$with_interval
    )
    known$pending <- x
  }
  known$whole
}

`$.exactrank_pending` <- function(x, name) {
  own <- .subset2(x, name)
  if (is.null(own)) completed(x)[[name, exact = FALSE]] else own
}

`[[.exactrank_pending` <- function(x, i, ...) {
  own <- if (is.character(i) && length(i) == 1) .subset2(x, i)
  if (is.null(own)) completed(x)[[i, ...]] else own
}

`[.exactrank_pending` <- function(x, ...) completed(x)[...]
`[[<-.exactrank_pending` <- function(x, i, value) `[[<-`(completed(x), i, value = value)
`[<-.exactrank_pending` <- function(x, i, value) `[<-`(completed(x), i, value = value)
names.exactrank_pending <- function(x) names(completed(x))
length.exactrank_pending <- function(x) length(completed(x))
as.list.exactrank_pending <- function(x, ...) unclass(completed(x))
c.exactrank_pending <- function(x, ...) c(completed(x), ...)
plot.exactrank_pending <- function(x, ...) plot(completed(x), ...)
print.exactrank_pending <- function(x, ...) print(completed(x), ...)
str.exactrank_pending <- function(object, ...) utils::str(completed(object), ...)
unlist_pending <- function(x, ...) unlist(completed(x), ...)
assign_to_pending <- function(x, name, value) `[[<-`(completed(x), name, value = value)

with.exactrank_pending <- function(data, expr, ...) {
  eval(substitute(expr), completed(data), parent.frame())
}
