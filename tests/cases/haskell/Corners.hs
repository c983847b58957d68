{-# LANGUAGE DatatypeContexts, FlexibleContexts, FlexibleInstances, FunctionalDependencies #-}
{-# LANGUAGE UndecidableInstances #-}
module Corners where

-- The given is needed only once the type of `xs` is known, after the signature has been left.
-- @type lateGiven :: [a] -> (String, [a])
-- @eval lateGiven [(), ()] ==> ("[True,True]",[(),()])
lateGiven xs = (let { shown :: Show b => b -> String; shown y = show (fmap (const y) xs) } in shown True, xs ++ [])

-- So may a dependency bring a signature's variable to light.
-- @eval lateImprovement [()] ==> ("'x'",[()])
class First c e | c -> e where
  first :: c -> e
instance First [a] a where
  first = head
lateImprovement xs = (let { f :: Show b => b -> String; f y = show (first (fmap (const y) xs)) } in f 'x', xs ++ [])

-- @type alsoPolymorphic :: (Char, Bool)
polymorphic :: a -> a
(polymorphic, _) = (id, ())
alsoPolymorphic = (polymorphic 'a', polymorphic True)

-- @error bad-declaration
overloaded :: Eq a => a -> Bool
(overloaded, _) = (\x -> x == x, ())

-- A derived instance has the whole of the type's context.
-- @type sameTag :: Ord a => Tag a -> Bool
data Ord a => Tag a = Tag Int deriving Eq
sameTag t = t == Tag 1

class Named a where
  name :: a -> String

-- @error ambiguous-type
instance Show b => Named [a] where
  name _ = ""

-- @type cata :: Functor f => (f a -> a) -> Fix f -> a
-- @eval In (Just (In Nothing)) ==> Just Nothing
newtype Fix f = In (f (Fix f))
instance Show (f (Fix f)) => Show (Fix f) where
  show (In x) = show x
cata f (In x) = f (fmap (cata f) x)

-- @eval Level 1 (Level (2, 3) Bottom) ==> Level 1 (Level (2,3) Bottom)
data Nested a = Bottom | Level a (Nested (a, a)) deriving Show

-- @error kind
data Phantom a = Phantom
defaultedKind :: Phantom Maybe
defaultedKind = Phantom
