"""Lists the copies of any template, one by one: with labels, induced, or around one protein."""
