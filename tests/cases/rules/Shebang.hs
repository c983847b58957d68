-- A line that starts with `#!` is skipped, wherever it stands.
#!/usr/bin/env qtlang

-- @type main :: IO ()
main = print 'a'
