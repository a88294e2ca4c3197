"""From a drawing to frames: a picture, a line of pseudocode and a sentence for each step.

Only the standard library and the textbook are used here, so that the same code runs in a browser.
"""
