"""Read the pages as a user does, and hold each claim against the table and the metadata.

Nothing here imports the plugin's code: it runs the actions, and does its own plain arithmetic.
A check yields a sentence for each fault. A new page gets a module of checks, and a test.
"""
