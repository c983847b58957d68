module Bindings where

-- @type <+> :: Maybe a -> a -> a
Just a <+> _ = a
(<+>) Nothing b = b

-- @type after :: (b -> c) -> (a -> b) -> a -> c
(f `after` g) x = f (g x)

-- @type ! :: [a] -> Int -> a
xs ! n = xs !! n

-- @type first :: Char
-- @type rest :: String
first : rest = "abc"

-- @type guarded :: Bool
(guarded, _) | first > 'a' = (True, ()) | otherwise = (b, ()) where b = False

_ = 'a'

one, two :: Int
(one, two) = (1, 2)

signatureAfter = 1
signatureAfter :: Int

-- @type polymorphicRecursion :: Show a => Int -> a -> String
polymorphicRecursion :: Show a => Int -> a -> String
polymorphicRecursion n x = if n == 0 then show x else polymorphicRecursion (n - 1) [x]

-- @type cutBySignature :: Ord a => a -> Bool
signed :: Eq a => a -> Bool
signed x = x == x || cutBySignature True
cutBySignature y = y <= y || signed True

-- @type bySuperclass :: Ord a => a -> Bool
bySuperclass :: Ord a => a -> Bool
bySuperclass x = [x] == [x]

-- @type appliedVariable :: Eq (f a) => f a -> Bool
appliedVariable :: Eq (f a) => f a -> Bool
appliedVariable x = x == x

-- @type restricted :: Integer
restricted = 1

-- @type fixedByUse :: Int
fixedByUse = 1
useOfFixed = take fixedByUse ""

-- @type unconstrained :: [a]
unconstrained = []

-- @type polymorphicPattern :: a -> a
(polymorphicPattern, _) = (id, ())

-- @type notRestricted :: Num a => a
notRestricted :: Num a => a
notRestricted = 1

-- @type defaulted :: String
defaulted = show (2 ^ 3 / 4)

-- @error syntax|bad-declaration|type-mismatch
unequalArity 0 = id
unequalArity n m = m

-- @error scope
apart 0 = 1
between = ()
apart n = 2

-- @error scope
variableTwice = 1
variableTwice = 2

-- @error scope
localTwice = let { a = 1; a = 2 } in a

-- @error scope
alsoInPattern = 1
(alsoInPattern, _) = (2, 3)

-- @error scope|bad-declaration
noBinding :: Int

-- @error scope|bad-declaration
localNoBinding = let { a :: Int } in 1

-- @error scope|bad-declaration
signsParameter x = x where x :: Int

-- @error scope|bad-declaration
signedTwice :: Int
signedTwice :: Int
signedTwice = 1

-- @error scope|bad-declaration
listedTwice, listedTwice :: Int
listedTwice = 1

-- @error syntax|scope
Bindings.qualified = 1

-- @error scope
Capital x = x

-- @error syntax
nakedExpression 1 2

-- @error type-mismatch
tooGeneral :: a -> b
tooGeneral x = x

-- @error type-mismatch
tooManyParameters :: Int -> Int
tooManyParameters a b = a

-- @error type-mismatch
variablesAreNotScoped :: a -> a
variablesAreNotScoped x = y where { y :: a; y = x }

-- @error infinite-type|type-mismatch
unsignedPolymorphicRecursion x = unsignedPolymorphicRecursion [x]

-- @error no-instance
contextTooWeak :: Eq a => a -> Bool
contextTooWeak x = x < x

-- @error type-mismatch|no-instance
restrictedLocally = let n = 1 in (n :: Int, n :: Double)

-- @error ambiguous-type
readThenShow s = show (read s)

-- @error ambiguous-type
ambiguousSignature :: Eq a => Int
ambiguousSignature = 1

-- @error ambiguous-type
emptyList = show []

-- @error ambiguous-type
class Sized a where size :: a -> Int
instance Sized Integer where size _ = 1
ownClassBlocksDefaulting = size 1

-- @error bad-declaration|type-mismatch|no-instance
overloadedPattern :: Num a => a
(overloadedPattern, _) = (1, ())
