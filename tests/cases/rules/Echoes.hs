-- @error scope
module Echoes (module Data.Map, module Data.Set) where

import Data.Map (empty, size)
import Data.Set (empty, size)

-- @error syntax
componentDropped :: (Char, Char)
componentDropped = (, 'b')

-- @error scope
data Tree = Leaf | Node (Tree a) a (Tree a) deriving Show
depth :: Tree a -> Int
depth Leaf = 0
depth (Node left _ _) = 1 + depth left

-- @error scope
type Parser = String -> [(a, String)]
failure :: Parser a
failure _ = []

data Box a = Box a

-- @error kind
instance Show Box
shown = show (Box 'a')

-- @error kind
instance Functor (Box a)
mapped = fmap not (Box True)

-- @error no-instance
compared = Box 'a' == Box 'b'

-- @error ambiguous-type
class Sized a where
  width :: Int
wider = width + 1

-- @error type-mismatch
fitsNeither = ('a' :: Int) : "b"
