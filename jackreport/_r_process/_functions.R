# What every session has. A job holds plain values; see stats/_r_job.py.

versions <- function(nothing) {
  version <- function(name) {
    if (requireNamespace(name, quietly = TRUE)) as.character(utils::packageVersion(name))
  }
  list(R = as.character(getRversion()), boot = version("boot"), bootstrap = version("bootstrap"))
}

known <- list()
as_function <- function(source) {
  if (is.null(source)) return(NULL)
  if (is.null(known[[source]])) {
    found <- eval(parse(text = source), new.env(parent = globalenv()))
    if (!is.function(found)) stop("the R statistic is not a function.", call. = FALSE)
    known[[source]] <<- found
  }
  known[[source]]
}

as_argument <- function(given) {
  switch(given$kind,
    vector = given$columns[[1]],
    matrix = do.call(cbind, unname(given$columns)),
    table = list2DF(given$columns)
  )
}

take_rows <- function(x, rows) {
  if (is.data.frame(x)) return(list2DF(lapply(x, `[`, rows)))
  if (is.matrix(x)) x[rows, , drop = FALSE] else x[rows]
}

# The statistic as a function of drawn units (rows or clusters), and of their weights.
setting <- function(job) {
  plain <- as_function(job$plain)
  weighted <- as_function(job$weighted)
  influence <- as_function(job$influence)
  align <- as_function(job$align)
  arguments <- lapply(job$arguments, as_argument)
  samples <- vapply(job$arguments, function(given) given$sample, 0)
  paired <- all(samples == 1)
  required <- Filter(function(default) identical(default, quote(expr = )), formals(args(plain)))
  required <- setdiff(names(required), "...")
  if (paired && length(required) == 2 && required[2] %in% job$index_names) {
    for_boot <- plain
    plain <- function(d) for_boot(d, seq_len(NROW(d)))
    required <- required[1]
  }
  if (job$spread && is.data.frame(arguments[[1]]) && paired) {
    as_table <- length(required) == 1 && ncol(arguments[[1]]) > 1
    if (!as_table) arguments <- unname(as.list(arguments[[1]]))
    samples <- rep(1, length(arguments))
  }
  before <- match(samples, job$sample) - 1
  members <- if (!is.null(job$cluster)) split(seq_along(job$cluster), job$cluster)
  strata <- if (is.null(members)) job$stratum else job$stratum[vapply(members, min, 0L)]
  units <- seq_along(strata)

  take <- function(i) {
    rows <- if (is.null(members)) i else unlist(members[i], use.names = FALSE)
    taken <- lapply(seq_along(arguments), function(k) {
      own <- if (paired) rows else rows[job$sample[rows] == samples[k]] - before[k]
      take_rows(arguments[[k]], own)
    })
    if (job$by_cluster) c(taken, list(g = rep(seq_along(i), lengths(members[i])))) else taken
  }
  by_term <- function(f, given, ...) {
    if (job$each && !job$by_cluster) lapply(given, f, ...) else list(do.call(f, c(given, list(...))))
  }
  evaluate <- function(i) unlist(by_term(plain, take(i)))
  estimate <- tryCatch(evaluate(units), error = function(e) {
    stop("the R statistic fails on the data: ", conditionMessage(e), call. = FALSE)
  })
  terms <- if (is.null(job$terms)) max(length(estimate), 1) else job$terms
  if (!(is.numeric(estimate) || is.logical(estimate)) || length(estimate) != terms) {
    stop("the R statistic must give ", terms, " number(s), but gives ", length(estimate),
      " of type ", typeof(estimate), ".", call. = FALSE)
  }
  named <- terms > 1 && !is.null(names(estimate)) && !anyDuplicated(c("", names(estimate)))
  matched <- function(value) {
    if (named && !is.null(names(value))) value <- value[names(estimate)]
    if (!is.numeric(value) && !is.logical(value) || length(value) != terms) return(rep(NaN, terms))
    as.double(if (is.null(align)) value else align(value, estimate))
  }
  last <- new.env()
  failed <- function(e) {
    last$failure <- conditionMessage(e)
    NA
  }
  list(
    arguments = arguments,
    units = units,
    strata = strata,
    estimate = as.double(estimate),
    names = if (named) names(estimate),
    last = last,
    theta = function(i) matched(tryCatch(evaluate(i), error = failed)),
    weighted = function(w) {
      w <- if (is.null(members)) c(w) else c(w)[job$cluster]
      if (job$by_sample) w <- lapply(samples, function(k) w[job$sample == k])
      given <- if (job$by_cluster) c(arguments, list(g = job$cluster)) else arguments
      matched(unlist(by_term(weighted, given, w = w), use.names = FALSE))
    },
    variance = function(i) {
      parts <- by_term(influence, take(i))
      if (is.list(parts[[1]])) parts <- list(if (paired) Reduce(`+`, parts[[1]]) else unlist(parts))
      if (length(parts) > 1 && !paired) { # a term for each sample, which no other sample moves
        parts <- Map(function(u, k) replace(0 * units, job$sample == k, u), parts, samples)
      }
      apply(do.call(cbind, parts), 2, function(u) {
        sum(vapply(split(u, strata), function(own) length(own) * var(own), 0), na.rm = TRUE)
      })
    }
  )
}

# Resamples x terms, from `count` resamples of equal length that lie end to end in `drawn`.
on_each <- function(f, drawn, count) {
  drawn <- matrix(drawn, ncol = count)
  do.call(rbind, lapply(seq_len(count), function(b) suppressWarnings(f(drawn[, b]))))
}

evaluate <- function(job) {
  s <- setting(job)
  f <- if (isTRUE(job$deleting == 1)) function(i) s$theta(s$units[-i]) else s$theta
  values <- if (is.null(job$drawn)) s$estimate else on_each(f, job$drawn, job$count)
  list(values = c(t(values)), names = s$names, failure = s$last$failure)
}
