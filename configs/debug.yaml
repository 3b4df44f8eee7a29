# One process and no shortcuts, for stepping through a plugin in a debugger.
windows: false
joint: false
reuse: false
isolate: false
