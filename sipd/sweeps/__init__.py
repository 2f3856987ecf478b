"""Many runs over a grid of settings: plan, run, store, tabulate."""
