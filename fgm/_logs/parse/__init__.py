"""From cells to numbers and dates, in a spelling that is given."""
