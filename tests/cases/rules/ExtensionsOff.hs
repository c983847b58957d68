module ExtensionsOff where

class Marker a

type Name = [Bool]

-- @error syntax|bad-declaration
class TwoParameters a b

-- @error syntax|bad-declaration
class NoParameter

-- @error syntax|bad-declaration
class Dependency a | a -> a

-- @error syntax|bad-declaration
class Eq [a] => FlexibleSuperclass a

-- @error syntax|bad-declaration
flexibleContext :: Show [a] => a -> String
flexibleContext x = show [x]

-- @error syntax|bad-declaration
instance Eq [a] => Marker (Either a b)

-- @error syntax|bad-declaration
instance Marker (Maybe Int)

-- @error syntax|bad-declaration
instance Marker (a, a)

-- @error syntax|bad-declaration
instance Marker a

-- @error syntax|bad-declaration
instance Marker Name

-- @error syntax|bad-declaration
class Constrained a where constrained :: Eq a => a -> Bool

-- @error syntax
explicitForAll :: forall a. a -> a
explicitForAll x = x

-- @error syntax
patternSignature (x :: Int) = x

-- @error syntax
data Kinded (f :: * -> *) = Kinded

-- @error syntax|bad-declaration
data Signed = Signed
instance Show Signed where
  show :: Signed -> String
  show _ = ""

-- @error syntax
bang !x y = x

-- @error syntax
tupleSection = (, 'a')

-- @error syntax
lambdaCase = \case { () -> 1 }

-- @type appliedVariable :: (Functor f, Show (f Bool)) => f Bool -> String
appliedVariable f = show (fmap not f)

-- @error syntax|unsupported
emptyCase x = case x of {}

-- @error syntax|unsupported
multiWayIf = if | True -> 1

-- @error syntax|unsupported
blockArgument = id do 1

-- @error syntax|unsupported
typeApplication = read @Int

-- @error syntax|unsupported
viewPattern (not -> b) = b

-- @error syntax|unsupported
data Generalised where { Generalised :: Generalised }

-- @error syntax|unsupported
data Existential = forall a. Existential a

-- @error syntax|unsupported
data Standalone = Standalone
deriving instance Eq Standalone

-- @error syntax|unsupported
data Pun = Pun { pun :: Int }
punned Pun { pun } = pun

-- @error syntax|unsupported
data Wild = Wild { wild :: Int }
wildcards Wild {..} = 1

-- @error syntax|unsupported|bad-declaration
data Mapped a = Mapped a deriving Functor

-- @error syntax|unsupported|bad-declaration
newtype Metres = Metres Int deriving Num

-- @error syntax|unsupported
parallel = [(a, b) | a <- "a" | b <- "b"]
