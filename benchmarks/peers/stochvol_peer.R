# stochvol's auxiliary mixture sampler with interweaving, centred or non-centred at its base.
# Its fast sampler needs priors of its own families. These are as near to flat as it allows.

suppressPackageStartupMessages(library(stochvol))
source("protocol.R")

returns <- rows[[1]]
priors <- specify_priors(
  mu = sv_normal(0, 100), phi = sv_beta(1, 1), sigma2 = sv_gamma(0.5, 0.005),
  nu = sv_exponential(0.05), latent0_variance = sv_constant(1000)
)
settings <- get_default_fast_sv()
settings$baseline_parameterization <- form

level <- log(mean(returns^2))
theta <- list(mu = level, phi = 0.95, sigma = 0.2, nu = 10, rho = 0, beta = NA, latent0 = level)
path <- rep(level, length(returns))

serve(function(updates) {
  fit <- svsample_fast_cpp(
    returns, draws = updates, priorspec = priors, keeptime = "all", thinlatent = updates,
    keeptau = FALSE, startpara = theta, startlatent = path, fast_sv = settings
  )
  theta <<- c(as.list(fit$para[updates, ]), beta = NA, latent0 = as.numeric(tail(fit$latent0, 1)))
  path <<- as.numeric(fit$latent)
  fit$para[, "sigma"]^2
}, warmup = 1000, stretch_seconds = 1)
