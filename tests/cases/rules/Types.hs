module Types where

data Void

data Fix f = In (f (Fix f))

data Phantom a = Phantom

data Operators a = a :+ !a | (:-) a a | a `Plus` a

data Eq a => Bag a = Bag [a]

newtype Loop = Loop Loop

type Pair a = (a, a)

type List = []

type Rec = [Circular]
data Circular = Circular Rec

type Same f = f

-- @type prefixForms :: (Int -> [Char]) -> (Int, Bool)
prefixForms :: (->) Int ([] Char) -> (,) Int Bool
prefixForms _ = (1, True)

overSaturated :: List Int
overSaturated = [1]

-- @type bag :: Eq a => [a] -> Bag a
bag xs = Bag xs

emptyContext :: () => Int
emptyContext = 1

-- @error scope
unknownType :: Nowhere
unknownType = undefined

-- @error scope
unknownClass :: Nowhere a => a
unknownClass = undefined

-- @error scope
constructorAsType :: Just Int
constructorAsType = undefined

-- @error scope
typeAsConstructor = Maybe

-- @error scope
data Unbound = Unbound a

-- @error scope
type UnboundSynonym = [a]

-- @error scope
data RepeatedParameter a a = RepeatedParameter

-- @error scope|bad-declaration
data Twice = Once
data Twice = Again

-- @error scope|bad-declaration
data Both = Both
class Both a

-- @error scope|bad-declaration
data Repeats = Repeated | Repeated

-- @error scope|bad-declaration
data Owner = Owned
data Rival = Owned

-- @error kind
missingArgument :: Maybe
missingArgument = undefined

-- @error kind
extraArgument :: Int Int
extraArgument = undefined

-- @error kind
twoKinds :: f -> f Int
twoKinds = undefined

-- @error kind
data SelfApplied f = SelfApplied (f f)

-- @error kind
defaultedToStar :: Phantom Maybe
defaultedToStar = Phantom

-- @error kind
defaultedInSynonym :: Same Maybe Int
defaultedInSynonym = Nothing

-- @error kind|scope
classAsType :: Eq -> Int
classAsType = undefined

-- @error kind|scope
typeAsClass :: Maybe a => a
typeAsClass = undefined

-- @error kind|scope
arrowForContext :: Eq a -> a
arrowForContext = undefined

-- @error kind
wrongKindForClass :: Functor a => a -> a
wrongKindForClass = undefined

-- @error kind|bad-declaration
unsaturatedSynonym :: Fix Pair
unsaturatedSynonym = undefined

-- @error kind|bad-declaration
type Endless = [Endless]

-- @error kind|bad-declaration
type Ping = [Pong]
type Pong = [Ping]

-- @error syntax|bad-declaration
newtype TwoFields = TwoFields Int Int

-- @error syntax|bad-declaration
newtype NoField = NoField

-- @error syntax|bad-declaration
newtype TwoConstructors = This Int | That Int

-- @error syntax|bad-declaration
newtype StrictField = StrictField !Int

-- @error syntax
data NotAVariable Int = NotAVariable

-- @error syntax
data Lower = lower

-- @error syntax
strictInSignature :: !Int -> Int
strictInSignature = id

-- @error syntax
localData = let data Inner = Inner in 1

-- @error no-instance
matchNeedsContext :: Bag a -> [a]
matchNeedsContext (Bag xs) = xs

-- @error kind|scope|bad-declaration
type ClassSynonym = Eq
