-- @type main :: IO Char
main = return 'a'
