{-# LANGUAGE InstanceSigs #-}
module InstanceSignatures where

data Box a = Box a

instance Show a => Show (Box a) where
  show :: Box a -> String
  show (Box x) = show x

instance Functor Box where
  fmap :: (x -> y) -> Box x -> Box y
  fmap f (Box x) = Box (f x)

-- @eval fmap not (Box True) ==> False

-- @error no-instance
instance Eq (Box a) where
  (==) :: Eq a => Box a -> Box a -> Bool
  Box a == Box b = a == b
