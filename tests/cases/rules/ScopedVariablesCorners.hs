{-# LANGUAGE ScopedTypeVariables #-}
module ScopedVariablesCorners where

twoQuantifiers :: forall a. forall b. a -> b -> a
twoQuantifiers = const

-- @error scope
boundByPatternBinding = let (x :: a) = 'x' in x

-- @type boundOutside :: a -> a
boundOutside (x :: a) = let (y :: a) = x in y

-- @error syntax
data Quantified = Quantified (forall a. a -> a)
