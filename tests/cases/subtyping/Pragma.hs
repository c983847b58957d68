-- The pragma in a Haskell file, with the monomorphism restriction and imported coercions.
{-# LANGUAGE Subtyping #-}
module Pragma where

import Reals ()

-- @type count :: Int
count = length "abc"

-- @type ratio :: Double
-- @eval ratio ==> 1.5
ratio = count / 2

-- @type total :: Int
total = count + 1

-- @eval mean [1, 2] ==> 1.5
mean :: [Int] -> Double
mean xs = sum xs / length xs
