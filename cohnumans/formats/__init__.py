"""Files and reports: problems, algorithms, published schemes, and text for people."""
