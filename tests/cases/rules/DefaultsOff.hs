module DefaultsOff where

default ()

-- @type fixed :: Int
fixed = 1 + length ""

-- @error ambiguous-type
open = show 1
