"""One module for each command, with `run(args)` returning the exit status."""
