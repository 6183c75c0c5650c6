"""Building the book as a site or a PDF. This needs a checkout and the tools of run.py."""
