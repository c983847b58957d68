{-# LANGUAGE FunctionalDependencies, FlexibleContexts, FlexibleInstances #-}
{-# LANGUAGE NoMonomorphismRestriction, ScopedTypeVariables, KindSignatures, InstanceSigs #-}
{-# language BangPatterns, TupleSections, LambdaCase #-}
{-# LANGUAGE PatternGuards, EmptyDataDecls #-}
{-# OPTIONS_GHC -Wall #-}
module ExtensionsOn where

class Marker a

type Name = [Bool]

class Convert a b | a -> b where convert :: a -> b

class Eq [a] => FlexibleSuperclass a

class Constrained a where constrained :: Eq a => a -> Bool

instance Marker (Maybe Int)
instance Marker (a, a)
instance Marker Name
instance Convert Char Int where convert = fromEnum

data Kinded (f :: * -> *) = Kinded

data Box a = Box {-# UNPACK #-} !Int a

instance Show a => Show (Box a) where
  show :: Box a -> String
  show (Box _ x) = show (x :: a)

-- @type byDependency :: Int
byDependency = convert 'a'

-- @type unrestricted :: Num a => a
{-# INLINE unrestricted #-}
unrestricted = 1

-- @type flexible :: (Functor f, Show (f Bool)) => f Bool -> String
flexible f = show (fmap not f)

scoped :: forall a. a -> [a]
scoped x = [y] where { y :: a; y = x }

-- @type patternSignature :: Int -> Int
patternSignature (x :: Int) = x

-- @type patternBindsVariable :: [a] -> [a]
patternBindsVariable (xs :: [b]) = (xs :: [b])

-- @type higherKind :: Kinded Maybe
higherKind = Kinded :: Kinded Maybe

-- @type bang :: a -> b -> a
bang !x y = let !z = y in x

-- @type tupleSection :: a -> b -> (a, Char, b)
tupleSection = (, 'a',)

-- @type lambdaCase :: Maybe Bool -> Bool
lambdaCase = \case
  Just b -> b
  Nothing -> False

-- @error type-mismatch
notScopedWithoutForall :: a -> [a]
notScopedWithoutForall x = [x :: a]

-- @error scope
forallMustBindAll :: forall a. a -> b -> a
forallMustBindAll x _ = x

-- @error scope
forallRepeats :: forall a a. a -> a
forallRepeats x = x

-- @error kind
data WrongKind (f :: * -> *) = WrongKind f

-- @error type-mismatch
instance Eq (Box a) where
  (==) :: Int -> Int -> Bool
  _ == _ = True

-- @error scope|bad-declaration
instance Show (Kinded f) where
  showList :: [Kinded f] -> ShowS
  show _ = ""

-- @error syntax|bad-declaration
!topLevelBang = 1

-- @error scope
class UnknownInDependency a b | a -> c

-- @error bad-declaration
instance Convert Char Bool where convert _ = True

-- @error bad-declaration
instance Convert Bool [b] where convert _ = []

-- @error bad-declaration
instance Marker [[a]] => Marker (Box a)

-- @error kind
instance Convert Double

-- @error overlapping-instances
class Overlaps a where overlaps :: a -> Int
instance Overlaps [a] where overlaps _ = 1
instance Overlaps [Char] where overlaps _ = 2
needsOne = overlaps "a"

class Chosen a where chosen :: a -> Int
instance Chosen [a] where chosen _ = 1
instance {-# OVERLAPPING #-} Chosen [Char] where chosen _ = 2
-- @eval (chosen "a", chosen [True]) ==> (2,1)
