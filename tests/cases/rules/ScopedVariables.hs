{-# LANGUAGE ScopedTypeVariables #-}
module ScopedVariables where

class Keeps a where
  keep :: forall b. a -> b -> b
  keep _ y = (y :: b)
