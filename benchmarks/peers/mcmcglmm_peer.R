# MCMCglmm's block Gibbs sampler, with our flat priors or in its parameter-expanded form.

suppressPackageStartupMessages(library(MCMCglmm))
source("protocol.R")

known <- function(parents) replace(parents, parents == 0, NA)
pedigree <- data.frame(animal = rows$id, dam = known(rows$dam), sire = known(rows$sire))
records <- na.omit(data.frame(animal = factor(rows$id), sex = rows$sex, y = rows$y))
inverse <- inverseA(prunePed(pedigree, keep = records$animal))$Ainv

flat <- list(V = 1e-16, nu = -2)
expanded <- list(V = 1, nu = 1, alpha.mu = 0, alpha.V = 1000)
priors <- list(G = list(if (form == "expanded") expanded else flat), R = flat)
variances <- rep(var(records$y) / 2, 2)

serve(function(updates) {
  draws <- MCMCglmm(
    y ~ sex, random = ~animal, ginverse = list(animal = inverse), data = records, prior = priors,
    start = list(G = list(variances[1]), R = variances[2]), nitt = updates, burnin = 0, thin = 1,
    verbose = FALSE, DIC = FALSE, saveX = FALSE, saveZ = FALSE, saveXL = FALSE
  )$VCV
  variances <<- as.numeric(draws[updates, ])
  draws[, 1] / rowSums(draws)
}, warmup = 500, stretch_seconds = 1)
