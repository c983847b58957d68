module Defaults where

default (Int, Float)

-- @type whole :: Int
whole = 1

-- @type fractional :: Float
fractional = 1.5

-- @error bad-declaration
default (Integer)
