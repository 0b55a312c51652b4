# Times survreg for peers.py. Prints CPU seconds, shape and scale for each sample.
library(survival)
arguments <- commandArgs(trailingOnly = TRUE)
rows <- as.integer(arguments[2])
count <- as.integer(arguments[3])
samples <- array(readBin(arguments[1], "double", rows * 2 * count), c(rows, 2, count))

# R's clock ticks in milliseconds, so a small fit is repeated. survreg keeps no cache.
repeats <- max(1, 5000 %/% rows)
invisible(survreg(Surv(1:10, rep(0:1, 5)) ~ 1))
for (sample in seq_len(count)) {
  lives <- Surv(samples[, 1, sample], samples[, 2, sample])
  used <- system.time(for (again in seq_len(repeats)) fit <- survreg(lives ~ 1))
  cat(sprintf("%.6g %.15g %.15g\n", (used[["user.self"]] + used[["sys.self"]]) / repeats,
              1 / fit$scale, exp(coef(fit))))
}
