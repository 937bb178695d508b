# protocol.py for a peer in R: `Rscript PEER.R MODEL CSV SEED [FORM]`.

given <- commandArgs(TRUE)
rows <- read.csv(given[2])
set.seed(as.integer(given[3]))
form <- given[4]

cpu_seconds <- function(work) sum(system.time(work, gcFirst = FALSE)[c("user.self", "sys.self")])

# `advance(n)` makes n more updates, and gives the headline parameter's draws. Each call builds its
# matrices anew, which one long run would do only once, so that time is taken off.
serve <- function(advance, warmup, stretch_seconds) {
  tell <- function(draws, seconds) {
    cat(sprintf("[[%s], %.4f]\n", paste(sprintf("%.10g", draws), collapse = ","), seconds))
    flush(stdout())
  }
  seconds <- cpu_seconds(advance(warmup))
  overhead <- median(replicate(5, cpu_seconds(advance(2))))
  updates <- ceiling(stretch_seconds * warmup / (seconds - overhead))
  tell(numeric(0), seconds)
  requests <- file("stdin", "r")
  while (length(readLines(requests, 1))) {
    seconds <- cpu_seconds(draws <- advance(updates))
    tell(draws, seconds - overhead)
  }
}
