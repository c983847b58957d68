module DefaultsNotNumeric where

-- @error bad-declaration|no-instance
default (Bool)
