"""What makes a sample a trace to replay: rows in order, sessions, prefixes, load testers."""
