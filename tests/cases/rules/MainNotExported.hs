-- @error scope
module Main (other) where

main = print other
other = 'a'
