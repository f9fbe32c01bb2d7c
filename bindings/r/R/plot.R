# Draws the library's figure with R's own graphics. Its SVG has one plain shape on each line.

attribute_of <- function(shape, name) {
  found <- regmatches(shape, regexec(paste0(" ", name, "=\"([^\"]*)\""), shape))[[1]]
  if (length(found) == 0 || found[2] == "none") NA else found[2]
}

numbers_of <- function(shape, name) as.numeric(strsplit(attribute_of(shape, name), "[ ,]")[[1]])

colour_of <- function(shape, name) {
  sub("^#(.)(.)(.)$", "#\\1\\1\\2\\2\\3\\3", attribute_of(shape, name))
}

words_of <- function(shape) {
  words <- sub("^<text[^>]*>(.*)</text>$", "\\1", shape)
  entities <- c(`&lt;` = "<", `&gt;` = ">", `&quot;` = "\"", `&#39;` = "'", `&amp;` = "&")
  for (entity in names(entities)) words <- gsub(entity, entities[[entity]], words, fixed = TRUE)
  gsub("\u2212", "-", words, fixed = TRUE) # Not every device has a minus sign.
}

# In degrees anticlockwise.
turn_of <- function(shape) {
  turn <- attribute_of(shape, "transform")
  if (is.na(turn)) 0 else -as.numeric(strsplit(turn, "[( ]")[[1]][2])
}

# `points` is the size of the figure's unit, in printer's points.
draw_shape <- function(shape, points) {
  number <- function(name) numbers_of(shape, name)
  corners <- function() t(matrix(number("points"), 2))
  width <- function() number("stroke-width") * points * 96 / 72
  switch(sub("^<([a-z]*).*", "\\1", shape),
    polyline = graphics::lines(
      corners(), col = colour_of(shape, "stroke"), lwd = width(), lend = "butt",
      lty = if (is.na(attribute_of(shape, "stroke-dasharray"))) "solid" else "dashed"
    ),
    polygon = graphics::polygon(
      corners(), col = colour_of(shape, "fill"), border = colour_of(shape, "stroke"), lwd = width()
    ),
    circle = graphics::symbols(
      number("cx"), number("cy"), circles = number("r"), inches = FALSE, add = TRUE,
      fg = NA, bg = colour_of(shape, "fill")
    ),
    text = graphics::text(
      number("x"), number("y"), words_of(shape), col = colour_of(shape, "fill"),
      adj = c(c(start = 0, middle = 0.5, end = 1)[[attribute_of(shape, "text-anchor")]], 0),
      cex = number("font-size") * points / graphics::par("ps") / graphics::par("cex"),
      srt = turn_of(shape)
    )
  )
}

plot.exactrank_test <- function(x, ...) {
  if (is.null(attr(x, "figure"))) stop("only a whole result has its figure", call. = FALSE)
  shapes <- strsplit(attr(x, "figure"), "\n", fixed = TRUE)[[1]]
  size <- numbers_of(shapes[1], "viewBox")[3:4]
  before <- graphics::par(mar = rep(0, 4))
  on.exit(graphics::par(before))
  graphics::plot.new()
  graphics::plot.window(c(0, size[1]), c(size[2], 0), asp = 1, xaxs = "i", yaxs = "i")
  for (shape in shapes) draw_shape(shape, 72 * min(graphics::par("pin") / size))
  invisible(x)
}

plot.exactrank_comparisons <- plot.exactrank_test
