# R's side of the cross-check. `setting` and `on_each` come from _r_process/_functions.R.

start <- function(job) {
  suppressWarnings(set.seed(job$seed, "Mersenne-Twister", "Inversion", job$sample_kind))
}

# A value, or R's words if it stops or prints a note in place of one.
attempt <- function(expression) {
  said <- utils::capture.output(
    value <- tryCatch(suppressWarnings(expression), error = conditionMessage)
  )
  if (is.null(value)) paste(said, collapse = " ") else value
}

# The ends that each formula of _intervals_in_r.py gives, from the caller's variables.
reported <- function(job, variables = parent.frame()) {
  force(variables)
  lapply(job$formulas, function(source) attempt(as.double(eval(str2lang(source), variables))))
}

# Blocks x terms. Within strata, what is left of a stratum keeps its weight.
left_out <- function(s, job, block) {
  do.call(rbind, lapply(seq_len(max(block)), function(j) {
    own <- s$strata == s$strata[match(j, block)]
    m <- length(unique(block[own]))
    if (m == 1) return(s$estimate)
    if (job$reweigh) s$weighted(ifelse(own, m / (m - 1), 1) * (block != j)) else s$theta(which(block != j))
  }))
}

# Where a fit settles in one language only, R takes jackreport's outcome.
settled <- function(values, job, ours) {
  ours <- matrix(ours, ncol = job$terms, byrow = TRUE)
  structure(ifelse(odd <- job$iterative & is.na(values) != is.na(ours), ours, values), odd = sum(odd))
}

check_jackknife <- function(job) {
  s <- setting(job)
  values <- suppressWarnings(left_out(s, job, job$block))
  values <- settled(replace(values, !is.finite(values), NA), job, job$ours)
  p <- job$tails
  lapply(seq_len(job$terms), function(k) {
    kept <- which(!is.na(values[, k]))  # a deletion that gives no number is left out
    strata <- s$strata[match(kept, job$block)]
    h <- ave(job$weights[kept], strata, FUN = sum) / job$weights[kept]
    m <- c(table(strata))
    t0 <- s$estimate[k]
    gains <- (h - 1) * (t0 - values[kept, k])
    centres <- if (job$about_mean) ave(gains / h, strata, FUN = sum) else 0
    variances <- tapply(ifelse(h > 1, (gains - centres)^2 / (h - 1), 0), strata, mean)
    se <- sqrt(sum(variances))
    df <- if (isTRUE(se > 0)) 1 / sum((variances / se^2)^2 / pmax(m - 1, 1)) else sum(m - 1)
    found <- list(values = values[, k], se = se, bias = -sum(gains / h), odd = attr(values, "odd"))
    c(found, list(reported = reported(job)))
  })
}

check_boot <- function(job) {
  s <- setting(job)
  run <- function(f, count = job$resamples) {
    start(job)
    suppressWarnings(boot::boot(s$units, function(d, i) f(d[i]), count, strata = s$strata))
  }
  # If R does not draw, it recomputes the `count` replicates whose draws it has, and trusts the rest.
  replicates <- function(f, given, finish = identity) {
    given <- matrix(given, ncol = job$terms, byrow = TRUE)
    if (job$count) given[seq_len(job$count), ] <- finish(on_each(f, job$drawn, job$count))
    given
  }
  b <- run(s$theta, if (is.null(job$count)) job$resamples else 2)
  if (!is.null(job$count)) {
    scaled <- function(t) if (job$scale == 1) t else t((t(t) - b$t0) * job$scale + b$t0)
    b$t <- replicates(if (job$by_weight) s$weighted else s$theta, job$ours, scaled)
    b$R <- nrow(b$t)
  }
  b$t <- settled(b$t, job, job$ours)
  variances <- if (!is.null(job$variances)) matrix(job$variances, ncol = job$terms, byrow = TRUE)
  own <- job$own_variances
  if (job$by_formula) {
    variances <- if (is.null(job$count)) run(s$variance)$t else replicates(s$variance, job$variances)
    own <- s$variance(s$units)
  }
  values <- if (job$influences) suppressWarnings(left_out(s, job, s$units))
  size <- ave(s$strata, s$strata, FUN = length)
  n <- length(size)
  df <- n - max(s$strata)
  p <- job$tails
  z <- qnorm(p)
  q <- as_function(job$quantile)
  lapply(seq_len(job$terms), function(k) {
    x <- if (job$each) s$arguments[[k]] else s$arguments[[1]]
    y <- s$arguments[[length(s$arguments)]]
    t0 <- b$t0[k]
    finite <- b$t[is.finite(b$t[, k]), k]
    t <- if (job$infinite) b$t[!is.na(b$t[, k]), k] else finite
    tiny <- 2e-15 * abs(t0) + 1e-11 * sd(finite) # closer than this is a tie
    z0 <- qnorm(mean(t < t0 - tiny) + job$share_of_ties * mean(abs(t - t0) <= tiny))
    L <- if (job$influences) (size - 1) / size * (ave(values[, k], s$strata) - values[, k])
    largest <- max(abs(c(L, 0)))
    a <- if (isTRUE(largest <= tiny / 10)) 0 else sum((L / largest)^3) / 6 / sum((L / largest)^2)^1.5
    s0 <- sqrt(c(own, NA)[k])
    pivots <- if (!is.null(own)) na.omit((b$t[, k] - t0) / sqrt(variances[, k]))
    ends <- function(kind, ...) attempt({
      found <- boot::boot.ci(b, job$conf, kind, ...)
      if (!is.null(found)) utils::tail(c(found[[4]]), 2)[1 + (p > 0.5)]
    })
    one <- function(kind, ...) ends(kind, index = k, t0 = t0, t = b$t[, k], ...)
    list(
      estimate = t0, replicates = b$t[, k], se = sd(finite), bias = mean(finite) - t0,
      influence = L, z0 = qnorm(mean(finite < t0)), reported = reported(job),
      odd = attr(b$t, "odd"),
      normal_bc = one("norm"), basic = one("basic"), percentile = one("perc"),
      bca = if (job$influences) one("bca", L = L / largest),
      bca_regression = if (job$regression) ends("bca", index = k),
      studentized = if (!is.null(own)) {
        ends("stud", index = c(k, k), t0 = t0, t = b$t[, k], var.t0 = own[k], var.t = variances[, k])
      }
    )
  })
}

check_bootstrap <- function(job) {
  s <- setting(job)
  lapply(seq_len(job$terms), function(k) {
    theta <- function(i) s$theta(i)[k]
    seeded <- function(expression) attempt({
      start(job)
      expression
    })
    boott <- function(...) seeded(c(bootstrap::boott(s$units, theta, ..., perc = job$tails)[[1]]))
    list(
      estimate = s$estimate[k],
      jackknife = attempt(bootstrap::jackknife(s$units, theta)[1:3]),
      replicates = seeded(bootstrap::bootstrap(s$units, job$resamples, theta)$thetastar),
      bca = seeded({
        found <- bootstrap::bcanon(s$units, job$resamples, theta, alpha = job$tails)
        list(ends = found$confpoints[, 2], z0 = found$z0, acc = found$acc)
      }),
      studentized = boott(nboott = job$outer, nbootsd = job$inner),
      stabilized = boott(VS = TRUE, v.nboott = job$outer, v.nbootsd = job$inner),
      abc = if (!is.null(job$epsilon)) attempt({
        tt <- function(p, x) s$weighted(p * length(p))[k]
        found <- bootstrap::abcnon(s$units, tt, job$epsilon, job$tails)
        list(ends = found$limits[, 2], se = found$stats$sighat)
      })
    )
  })
}
