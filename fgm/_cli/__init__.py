"""The fgm command."""
