"""pbpviz: watch MCMC samplers race. The command line and the app are its public surface."""
