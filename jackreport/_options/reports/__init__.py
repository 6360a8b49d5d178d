"""One module for each built-in template, with its declaration as `REPORT`."""
