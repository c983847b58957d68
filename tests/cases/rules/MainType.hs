module Main where

-- @error type-mismatch
main = 'a'
