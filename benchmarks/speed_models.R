# R's boot around one model of speed_models.py: prints the seconds taken, then the replicates.
# Usage: Rscript speed_models.R KIND DATA.csv RESAMPLES CORES
library(boot)
args <- commandArgs(trailingOnly = TRUE)
data <- as.matrix(read.csv(args[2]))
x <- cbind(1, data[, 1:4])
y <- data[, 5]
if (args[1] %in% c("logit", "poisson")) {
  family <- if (args[1] == "logit") binomial() else poisson()
  start <- glm.fit(x, y, family = family)$coefficients
  statistic <- function(d, i) glm.fit(x[i, ], y[i], start = start, family = family)$coefficients
} else if (args[1] == "robust") {
  start <- MASS::rlm(x, y)$coefficients
  statistic <- function(d, i) MASS::rlm(x[i, ], y[i], init = start, maxit = 100)$coefficients
} else {
  if (!requireNamespace("quantreg", quietly = TRUE)) quit()
  statistic <- function(d, i) quantreg::rq.fit(x[i, ], y[i])$coefficients
}
set.seed(1)
seconds <- system.time(
  result <- boot(y, statistic, as.integer(args[3]), parallel = "multicore", ncpus = as.integer(args[4]))
)[["elapsed"]]
cat(format(c(seconds, t(result$t)), digits = 15), "\n")
