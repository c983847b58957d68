-- @error scope
module Main where

other = 'a'
