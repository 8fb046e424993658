"""Pages made from finished results.

Python works out the numbers and writes the text. The scripts in ``assets`` draw the figures.
"""
