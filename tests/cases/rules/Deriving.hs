module Deriving where

import Data.Ix

data Day = Mon | Tue deriving (Eq, Ord, Enum, Bounded, Ix, Show, Read)

data Point = Point Day Bool deriving (Eq, Ord, Bounded, Ix)

data None = None deriving ()

newtype Age = Age Int deriving Prelude.Eq

data Phantom a = Phantom deriving Eq

data Even a = Zero | Even (Odd a) deriving Eq
data Odd a = Odd a (Even a) deriving Eq

data Nested a = Flat a | Nested (Nested [a]) deriving Show

data ByHand = ByHand deriving Ord
instance Eq ByHand where _ == _ = True

-- @type needsNothing :: Phantom a -> Bool
needsNothing p = p == Phantom

-- @type throughTheOther :: Eq a => Even a -> Bool
throughTheOther e = e == Zero

-- @error no-instance|bad-declaration
data Function = Function (Int -> Int) deriving Eq

-- @error no-instance|bad-declaration
data NoSuperclass = NoSuperclass deriving Ord

-- @error no-instance|bad-declaration
data FieldLacks = FieldLacks None deriving Show

-- @error no-instance|bad-declaration
data Applied f a = Applied (f (f a)) deriving Eq

data AppliedOnce f a = AppliedOnce (f a) deriving Eq

-- @error bad-declaration
data NotAnEnumeration = NotAnEnumeration Int deriving Enum

-- @error bad-declaration
data NotBounded = Low | High Int deriving Bounded

-- @error bad-declaration
data NotIndexable = Here | There Int deriving (Eq, Ord, Ix)

-- @error bad-declaration
data NotDerivable = NotDerivable deriving Num

-- @error bad-declaration
class Own a
data OwnClass = OwnClass deriving Own

-- @error bad-declaration
data ListedTwice = ListedTwice deriving (Eq, Eq)

-- @error bad-declaration
data AlsoByHand = AlsoByHand deriving Eq
instance Eq AlsoByHand where _ == _ = True

-- @error bad-declaration
data NoConstructors deriving Eq

-- @error scope
data UnknownClass = UnknownClass deriving Nowhere

-- @error scope|kind|bad-declaration
data NotAClass = NotAClass deriving Int

-- @error syntax
data NoParentheses = NoParentheses deriving Eq, Show

-- @error syntax
type Synonym = Int deriving Eq
