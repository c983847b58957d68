-- @error ambiguous-type
main :: Show a => IO a
main = undefined
