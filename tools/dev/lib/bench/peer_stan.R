# Stan's NUTS with its default settings. peer_job.py describes the two files.
#
#     Rscript peer_stan.R JOB.json RESULT.json
suppressPackageStartupMessages(library(rstan))

paths <- commandArgs(trailingOnly = TRUE)
script <- sub("--file=", "", grep("--file=", commandArgs(), value = TRUE))
job <- jsonlite::fromJSON(paths[1])

# Compiling takes a minute, so the model is kept beside the job for as long as its text stands.
code <- file.path(dirname(script), "peer_stan.stan")
kept <- file.path(dirname(paths[1]), paste0("stan-", tools::md5sum(code), ".rds"))
if (!file.exists(kept)) {
  # Debian's package BH leaves the headers of Boost where the system has them.
  boost <- if (dir.exists(system.file("include", package = "BH"))) NULL else "/usr/include"
  saveRDS(stan_model(code, boost_lib = boost), kept)
}

n <- nrow(job$network)
below <- lower.tri(job$network)
edges <- which(below & job$network == 1)
non_edges <- which(below & job$network == 0)
fit <- sampling(
  readRDS(kept),
  data = list(n = n, rank_ = ncol(job$U), edges = edges, edge_count = length(edges),
              non_edges = non_edges, non_edge_count = length(non_edges), scales = job$scales),
  init = list(list(X = sqrt(n) * job$U, lambda = job$eigenvalues, intercept = job$intercept)),
  pars = c("lambda", "intercept"), chains = 1, seed = job$seed, refresh = 0,
  warmup = job$warmup, iter = job$warmup + job$draws
)

seconds <- get_elapsed_time(fit)
steps <- get_sampler_params(fit, inc_warmup = FALSE)[[1]][, "n_leapfrog__"]
jsonlite::write_json(
  list(version = as.character(packageVersion("rstan")), warmup_seconds = seconds[1, "warmup"],
       seconds = seconds[1, "sample"], steps = sum(steps),
       draws = unname(as.matrix(fit)[, seq_len(ncol(job$U) + 1)])),
  paths[2], auto_unbox = TRUE, digits = NA
)
