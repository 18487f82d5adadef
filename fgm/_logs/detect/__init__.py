"""Every guess about a file. What is decided goes into a `ReadSpec`."""
