# One process, no shortcuts and a plugin's traceback, for debugging one.
passes: false
isolate: false
traceback: true
