module Rival where

data Colour = Blue

shared = True
rival = 'r'
