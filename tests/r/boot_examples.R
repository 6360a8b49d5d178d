# The analyses on boot's help pages, and each further option, as JSON:
# Rscript boot_examples.R > recorded_boot.json
library(boot)
found <- list()
numbers <- function(x) {
  if (inherits(x, "bootci")) x <- x[names(x) != "call"]
  # Long results keep their first rows, and sums in which every replicate and its place count.
  if (inherits(x, "boot")) {
    t <- x$t[, seq_len(min(10, ncol(x$t))), drop = FALSE]
    x <- list(x$t0[seq_len(ncol(t))], head(t, 2), colSums(x$t * seq_len(x$R), na.rm = TRUE))
  }
  if (is.list(x)) unlist(lapply(x, numbers)) else as.numeric(x)
}
# The uniform at the end shows where the call left the stream.
record <- function(name, call) {
  set.seed(1)
  found[[name]] <<- c(numbers(suppressWarnings(call)), runif(1))
}

grav <- gravity[as.numeric(gravity$series) >= 7, ]
nuke <- nuclear[c("cost", "date", "cap", "ne", "ct", "cum.n", "pt")]
tables <- list(
  city = city, grav = transform(grav, series = as.numeric(series)), nuke = nuke, air = aircondit,
  lynx = data.frame(count = c(lynx)), mammals = MASS::mammals,
  nodal = nodal[c("r", "stage", "xray", "acid")]
)

ratio <- function(d, w) sum(d$x * w) / sum(d$u * w)
difference <- function(d, f) {
  means <- tapply(d$g * f, d$series, sum) / tapply(f, d$series, sum)
  c(means[7] - means[8], sum(f * (d$g - means[d$series])^2) / (sum(f) - 2))
}
welch <- function(d, w) {
  means <- tapply(d$g * w, d$series, sum)
  c(means[8] - means[7], sum(w * (d$g - means[d$series])^2 / table(d$series)[d$series]))
}
mean_and_variance <- function(d, i) c(mean(d$hours[i]), var(d$hours[i]) * (length(i) - 1) / length(i)^2)
city_boot <- function(R = 999) boot(city, ratio, R, stype = "w")
grav_boot <- function() boot(grav, difference, 999, stype = "f", strata = grav$series)
air_boot <- function() boot(aircondit, mean_and_variance, 999)
four <- c("norm", "basic", "perc", "stud")

record("help: boot, city", city_boot())
record("help: boot, gravity", grav_boot())
record("help: boot, nuclear", {
  fit <- glm(log(cost) ~ date + log(cap) + ne + ct + log(cum.n) + pt, data = nuke)
  x <- model.matrix(fit)
  errors <- with(glm.diag(fit), res * sd - mean(res * sd))
  b <- boot(errors, function(e, i, j, new) {
    beta <- lm.fit(x, fitted(fit) + e[i])$coefficients
    c(beta, new %*% (beta - coef(fit)) - e[j])
  }, 999, m = 1, new = c(1, 73, log(886), 0, 0, log(11), 1))
  list(b, mean(b$t[, 8]^2), sort(b$t[, 8])[c(975, 25)], sum(b$pred.i - 1))
})
gamma_boot <- function(solve) boot(aircondit, function(d) {
  c(mean(d$hours), solve(log(mean(d$hours)) - mean(log(d$hours)), mean(d$hours)^2 / var(d$hours)))
}, 999, "parametric", mle = mean(aircondit$hours), ran.gen = function(d, mle) {
  data.frame(hours = rexp(nrow(d), 1 / mle))
})
record("help: boot, aircondit", gamma_boot(function(gap, start) {
  uniroot(function(k) log(k) - digamma(k) - gap, c(0.01, 100), tol = 1e-14)$root
}))
record("nlm", {
  b <- gamma_boot(function(gap, start) {
    nlm(function(k) if (k > 0) lgamma(k) - k * (log(k) - 1 - gap) else 1e200, start)$estimate
  })
  c(b$t[1:20, 2], sum(abs(b$t[, 2] - 1) > abs(b$t0[2] - 1)))
})
record("help: boot.ci, city", boot.ci(city_boot(), c(0.9, 0.95), c("norm", "basic", "perc", "bca")))
record("help: boot.ci, gravity", boot.ci(grav_boot(), type = c("stud", "norm")))
record("help: boot.ci, aircondit", {
  b <- air_boot()
  list(
    boot.ci(b, type = four), boot.ci(b, type = four, h = log, hdot = function(x) 1 / x),
    boot.ci(b, type = four, t0 = log(b$t0[1]), t = log(b$t[, 1]),
            var.t0 = b$t0[2] / b$t0[1]^2, var.t = b$t[, 2] / b$t[, 1]^2)
  )
})
record("help: empinf, city", list(empinf(data = city, statistic = ratio), empinf(city_boot(499), type = "reg")))
record("help: empinf, gravity", {
  b <- boot(grav, welch, 499, stype = "w", strata = grav$series)
  empinf(b, t = (b$t[, 1] - b$t0[1]) / sqrt(b$t[, 2]))
})

order_and_series <- function(s) c(ar(s, order.max = 25)$order, mean(s), s)
lynx_ar <- ar(log(lynx))
residuals <- c(scale(na.omit(lynx_ar$resid), scale = FALSE))
blacken <- function(e, n, model) mean(log(lynx)) + arima.sim(model, n, innov = e)
simulate <- function(e, n, model) {
  mean(log(lynx)) + arima.sim(model, n, rand.gen = function(k) sample(e, k, TRUE))
}
from_residuals <- function(...) {
  tsboot(residuals, order_and_series, 99, n.sim = 114, orig.t = FALSE, ran.args = list(ar = lynx_ar$ar), ...)
}
for (sim in c("fixed", "geom")) {
  record(paste("help: tsboot,", sim), tsboot(log(lynx), order_and_series, 99, 20, sim))
  record(paste("help: tsboot, blackened", sim), from_residuals(l = 20, sim = sim, ran.gen = blacken))
}
record("help: tsboot, model", from_residuals(ran.gen = simulate))

record("help: cv.glm, mammals", {
  fit <- glm(log(brain) ~ log(body), data = MASS::mammals)
  list(cv.glm(MASS::mammals, fit)$delta, cv.glm(MASS::mammals, fit, K = 6)$delta)
})
nodal_fit <- glm(r ~ stage + xray + acid, binomial, nodal)
record("help: cv.glm, nodal", {
  wrong <- function(y, p) mean(abs(y - p) > 0.5)
  list(cv.glm(nodal, nodal_fit, wrong)$delta, cv.glm(nodal, nodal_fit, wrong, 11)$delta)
})

x <- sqrt(c(3, 1, 41, 15, 9, 26, 5, 35, 8))
g <- factor(c("b", "a", "b", "b", "a", "c", "a", "b", "a"))
placed <- function(d, i, j = 0) c(sum(d[i] * seq_along(i)), sum(d[j] * seq_along(j)), runif(1))
for (strata in list(rep(1, 9), g)) {
  options <- list(
    ordinary = list(), balanced = list(sim = "balanced"), permutation = list(sim = "permutation"),
    simple = list(simple = TRUE), weights = list(weights = c(1, 2, 1, 0, 3, 2, 2, 1, 5)),
    m = list(m = 2)
  )
  for (name in names(options)) {
    arguments <- c(list(x, placed, 7, strata = strata), options[[name]])
    record(paste(name, "in", nlevels(factor(strata))), do.call(boot, arguments))
  }
}
record("m by stratum", boot(x, placed, 7, strata = g, m = c(2, 0, 1)))
record("levels", boot(x, placed, 7, strata = factor(g, unique(g))))
forms <- list(
  i = function(d, i) log(mean(d[i])), f = function(d, f) log(sum(d * f) / sum(f)),
  w = function(d, w) log(sum(d * w))
)
pairs <- c(2, 1, 2, 2, 1, 2, 1, 1, 1)
for (stype in names(forms)) record(paste("influence", stype), {
  rows <- if (stype == "w") 1:8 else 1:9 # boot's weights are wrong in unequal strata
  b <- boot(x[rows], forms[[stype]], 300, stype = stype, strata = pairs[rows])
  list(empinf(b), empinf(b, type = "jack"), empinf(b, type = "pos"), boot.ci(b, c(0.8, 0.9999)))
})
record("scales", {
  b <- air_boot()
  list(
    boot.ci(b), boot.ci(b, h = log, hdot = function(x) 1 / x, hinv = exp),
    boot.ci(b, h = function(x) 1 / x, hdot = function(x) -1 / x^2),
    boot.ci(b, var.t0 = 900, h = sqrt, hdot = function(x) 0.5 / sqrt(x)),
    boot.ci(b, index = 2), boot.ci(b, L = 1:12 - 5),
    boot.ci(b, type = c("norm", "bca"), t0 = log(b$t0[1]), t = log(b$t[, 1]))
  )
})
record("given t", {
  b <- city_boot()
  boot.ci(b, t0 = log(b$t0), t = log(b$t[, 1]))
})
record("failures", {
  b <- boot(x, function(d, i) if (i[1] == 2) c(NA, NA) else c(mean(d[i]), var(d[i]) * (i[2] != 3)), 400)
  list(b, boot.ci(b))
})
record("balanced BCa", boot.ci(boot(x, forms$i, 200, "balanced", strata = pairs)))
record("blocks", {
  place <- function(s) c(sum(s * seq_along(s)), runif(1))
  list(
    tsboot(x, place, 5, 4, "fixed", FALSE), tsboot(x, place, 5, 9, "fixed", n.sim = 20),
    tsboot(x, place, 5, 2.5, "geom", FALSE, n.sim = 30), tsboot(x, place, 5, 1, "geom"),
    tsboot(cbind(x, 1:9), place, 5, 2, "fixed"), boot.ci(tsboot(c(lynx), mean, 200, 8, "fixed"))
  )
})
record("folds", {
  # By default glm stops about 1e-9 short of the optimum.
  nodal_fit <- glm(r ~ stage + xray + acid, binomial, nodal, epsilon = 1e-14)
  counts <- glm(x ~ log(u) + offset(log(u) / 2), poisson, city)
  shares <- glm(cbind(x, u) ~ u, binomial, city)
  c(
    lapply(c(2, 7, 12, 20, 40), function(K) cv.glm(nodal, nodal_fit, K = K)[c("K", "delta")]),
    list(cv.glm(city, counts, K = 3)$delta, cv.glm(city, shares, K = 5)$delta)
  )
})

as_json <- function(x) {
  if (!is.list(x)) return(sprintf("[%s]", toString(sub("^NA$", "NaN", sprintf("%.13g", x)))))
  sprintf("{\n%s\n}", paste(sprintf('"%s": %s', names(x), sapply(x, as_json)), collapse = ",\n"))
}
about <- '"The tables are those of R and its packages boot (Davison & Hinkley 1997) and MASS."'
cat(sprintf('{"credit": %s,\n"tables": %s,\n"results": %s}\n', about, as_json(tables), as_json(found)))
