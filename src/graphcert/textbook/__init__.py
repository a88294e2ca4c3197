"""The papers' algorithms, written to be read. Each yields its steps as data.

Only the standard library is used here, so that the same code can run in a browser.
"""
