{-# LANGUAGE KindSignatures, ExplicitForAll #-}
module WholeKinds where

data Phantom a :: (* -> *) -> *

-- @type both :: Phantom a Maybe -> b -> b
both :: forall a. forall b. Phantom a Maybe -> b -> b
both _ y = y

-- @error kind
wrong :: Phantom Int Int
wrong = undefined

-- @error kind
data Odd :: * -> Int

data a `Pair` b = a `Pair` b

-- @type pair :: Pair Char Bool
pair = 'a' `Pair` True
