# Reference fits for life.py. Prints survival's version, then data|distribution|shape|scale|loglik.
library(survival)
folder <- commandArgs(trailingOnly = TRUE)[1]
read_set <- function(name) read.csv(file.path(folder, paste0(name, ".csv")))
distributions <- c(Weibull = "weibull", lognormal = "lognormal", "log-logistic" = "loglogistic")

# survreg's intercept is ln(scale), and its "scale" is 1 / shape (the lognormal's sigma).
report <- function(data, name, intercept, sigma, loglik) {
  shape <- if (name == "lognormal") sigma else 1 / sigma
  cat(sprintf("%s|%s|%.15g|%.15g|%.15g\n", data, name, shape, exp(intercept), loglik))
}

by_survreg <- function(data, lives, count = rep(1, nrow(lives))) {
  for (name in names(distributions)) {
    fit <- survreg(lives ~ 1, weights = count, dist = distributions[[name]],
                   control = survreg.control(maxiter = 200, rel.tolerance = 1e-13))
    report(data, name, coef(fit), fit$scale, fit$loglik[1])
  }
}

cat(format(packageVersion("survival")), "\n", sep = "")
cage <- read_set("bearing_cage")
by_survreg("bearing_cage", Surv(cage$hours, cage$event == "Failed"), cage$count)

shocks <- read_set("shock_absorber")
failed <- shocks$event == "Failure"
by_survreg("shock_absorber", Surv(shocks$miles, failed))
good <- ifelse(failed, 5000 * floor(shocks$miles / 5000), shocks$miles)
by_survreg("shock_absorber, failures grouped by 5,000 km",
           Surv(good, ifelse(failed, good + 5000, NA), type = "interval2"))

units <- read_set("power_transformers")
for (name in names(distributions)) {
  loglik <- function(p) {
    survives <- function(age) log1p(-psurvreg(age, p[1], exp(p[2]), distributions[[name]]))
    failed <- units$event == 1
    sum(log(dsurvreg(units$time[failed], p[1], exp(p[2]), distributions[[name]]))) +
      sum(survives(units$time[!failed])) - sum(survives(units$entry[units$entry > 0]))
  }
  best <- optim(c(4.5, -1), loglik, control = list(fnscale = -1))
  best <- optim(best$par, loglik, method = "BFGS",
                control = list(fnscale = -1, reltol = 1e-16, ndeps = c(1e-5, 1e-5)))
  report("power_transformers", name, best$par[1], exp(best$par[2]), best$value)
}
