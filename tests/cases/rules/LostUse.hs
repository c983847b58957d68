module LostUse where

-- @error syntax
restricted = length
fixesItsType do = restricted "a"
