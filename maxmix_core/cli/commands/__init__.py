"""One module a command, each with HELP, configure(parser) and run(args)."""
