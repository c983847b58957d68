module Fixity where

infixl 6 +.
infixr 6 .+
infix 4 =., `same`
infixr 5 :>

data Stack = Int :> Stack | Bottom deriving Show

a +. b = a - b
a .+ b = a - b
a =. b = a == b
same a b = a == b

-- @eval (10 +. 3 +. 2, 10 .+ 3 .+ 2) ==> (5,9)
-- @eval 1 :> 2 :> Bottom ==> 1 :> (2 :> Bottom)

-- @eval byDefault ==> 2
byDefault = 2 * 5 `minus` 3 `minus` 1 where minus = (-)

-- @eval local ==> 9
local = 10 % 3 % 2 where { infixr 5 %; (%) = (-) }

-- @eval shadowed ==> 5
shadowed = let (.+) = (-) in 10 .+ 3 .+ 2

-- @eval negations ==> (-4,-1,True,-1)
negations = (- 2 ^ 2, - 2 + 1, 1 == - 1 + 2, - 7 `mod` 2)

-- @type sections :: [Int -> Int]
sections = [(+ 1 * 2), (1 * 2 +), (1 + 2 +), (subtract 1), (`div` 2), (- 1 +), (length "" -)]

class Joins a where
  infixr 5 +++
  (+++) :: a -> a -> a

-- @type patternByFixity :: Stack -> Int
patternByFixity (a :> b :> _) = a + b

-- @error syntax
nonAssociative = 1 == 2 == False

-- @error syntax
mixedAssociativity = 1 +. 2 .+ 3

-- @error syntax
backquotesToo = 1 `same` 2 =. False

-- @error syntax
negationAfterPlus = 1 + - 2

-- @error syntax
negationAfterTimes = 1 * - 2

-- @error syntax
looseLeftSection = (1 + 2 *)

-- @error syntax
looseRightSection = (* 1 + 2)

-- @error syntax
leftAssociativeRightSection = (+ 1 + 2)

-- @error syntax
negatedLeftSection = (- 1 *)

-- @error syntax
infixl 10 `tooTight`
tooTight = const

-- @error scope|bad-declaration
infixl 5 `nowhere`

-- @error scope|bad-declaration
infixl 5 `map`

-- @error scope|bad-declaration
infixl 5 `twice`
infixl 5 `twice`
twice = const

-- @error scope|bad-declaration
outerFixity = let { infixl 5 `same` } in 1

-- @error syntax
expressionInBackquotes = 1 `const id` 2

-- @error syntax
infixl 7 *.
a : b *. c = a
