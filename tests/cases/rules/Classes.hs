module Classes where

data T = T

data Box a = Box a

type Name = String

class Marker a

class (Eq a, Show a) => Shape a where
  area, perimeter :: a -> Int
  perimeter = area
  scaled :: Num b => b -> a -> b
  scaled b _ = b

class Container f where
  empty :: f a

instance Marker ()
instance Marker [a]
instance Marker (a -> b)
instance (Marker a, Marker b) => Marker (a, b)


instance Container [] where
  empty = []

instance Eq a => Eq (Box a) where
  Box a == Box b = a == b

instance Ord a => Ord (Box a) where
  compare (Box a) (Box b) = compare a b

-- @warning missing-method
instance Shape Bool

-- @warning missing-method
instance Eq T

-- @error bad-declaration
class Egg a => Hen a
class Hen a => Egg a

-- @error bad-declaration
class Itself a => Itself a

-- @error scope
class Eq b => OtherVariable a

-- @error scope
class Nowhere a => UnknownSuperclass a

-- @error ambiguous-type|bad-declaration
class Unmentioned a where unmentioned :: Int

-- @error scope|bad-declaration
class DefaultAlone a where defaultAlone = 1

-- @error scope|bad-declaration
class MethodTwice a where { methodTwice :: a; methodTwice :: a }

-- @error scope|bad-declaration
class AlsoTopLevel a where alsoTopLevel :: a
alsoTopLevel = 1

-- @error syntax|bad-declaration
class PatternDefault a where
  this, that :: a
  (this, that) = undefined

-- @error type-mismatch
class WrongDefault a where
  wrongDefault :: a -> Bool
  wrongDefault x = x

-- @error no-instance
class DefaultNeedsMore a where
  needsMore :: a -> String
  needsMore = show

-- @error kind
class TwoKinds a where { plain :: a; applied :: a Int }

-- @error kind
class (Functor f, Eq f) => SuperKinds f

-- @error syntax
class NotAVariable Int

-- @error scope
instance Nowhere T

-- @error scope
instance Marker Nowhere

-- @error scope|kind
instance Maybe T

-- @error kind
instance Marker Maybe

-- @error kind
instance Container T where empty = undefined

-- @error bad-declaration
instance Marker Char
instance Marker Char

-- @error bad-declaration
instance Show (Maybe a) where show _ = ""

-- @error no-instance|bad-declaration
instance Shape T where area _ = 1

-- @error no-instance|bad-declaration
data Weak a = Weak a deriving Eq
instance Ord (Weak a) where compare _ _ = EQ

-- @error scope|bad-declaration
instance Shape Int where { area = id; volume = id }

-- @error scope|bad-declaration
instance Shape Integer where { area _ = 1; show _ = "" }

-- @error scope|bad-declaration
instance Shape Char where { area _ = 1; perimeter _ = 1; area _ = 2 }

-- @error syntax|bad-declaration
instance Shape Double where { infixl 5 `area`; area _ = 1 }

-- @error syntax|bad-declaration
instance Shape Float where (area, perimeter) = undefined

-- @error syntax|scope
instance Shape Word where Classes.area _ = 1

-- @error type-mismatch
instance Shape () where area _ = 'a'

-- @error type-mismatch
instance Container Maybe where empty = Just 'a'

-- @error no-instance
instance Show (Box a) where show (Box a) = show a

-- @error bad-declaration|ambiguous-type|scope
instance Eq b => Marker (Box a)

-- @error scope|bad-declaration
instance Container IO where { empty = undefined; area = undefined }

-- @error scope|bad-declaration
instance Functor Box where { fmap = undefined; pure = Box }

-- @error scope|bad-declaration
class Parted a where { parted :: a -> a; parted x = x; other :: a; parted y = y }
