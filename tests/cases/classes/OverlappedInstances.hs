{-# LANGUAGE FlexibleInstances, FlexibleContexts #-}
module OverlappedInstances where

class Size a where
  size :: a -> Int

instance Size Bool where
  size _ = 1

-- Within an instance its own variables are constants, so the general one can use itself.
-- @eval (size [True, False], size "ab", size (Just 'a'), twice [True]) ==> (2,0,1,2)
instance Size a => Size [a] where
  size [] = 0
  size (x : xs) = size x + size xs

instance {-# OVERLAPPING #-} Size [Char] where
  size _ = 0

instance Size Char where
  size _ = 1

instance Size a => Size (Maybe a) where
  size m = size (maybe [] (: []) m)

class Size a => Twice a where
  twice :: a -> Int
  twice x = 2 * size x

instance Size a => Twice [a]

-- Those of a signature are not.
-- @error overlapping-instances
single :: Size a => a -> Int
single x = size [x]

-- The default methods of an instance use it, and here the Prelude's matches too.
-- @error overlapping-instances
instance Show [Ordering] where
  show _ = ""
