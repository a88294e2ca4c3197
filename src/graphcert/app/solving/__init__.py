"""The server's side of the Solve page: the commands' forms, each tab's job, and their routes.

Nothing here solves. A job's child process runs the command itself, in a folder of the uploads.
"""
