# One process, no shortcuts and a plugin's traceback, for debugging one.
bulk: false
definitions: false
resolution: false
parts: false
probing: false
matching: false
windows: false
joint: false
reuse: false
isolate: false
traceback: true
