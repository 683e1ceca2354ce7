"""Private: from the user's columns to node numbers.

`columns` reads any library's column, `ids` checks its values and finds the equal ones, and
`numbering` gives those the numbers 0..n-1 that `nx_detuf._core` works on.
"""
