module Lexical where

-- @type primes' :: Char
primes' = '\''

-- @type _under :: Bool
_under = True

-- @type größe :: Char
größe = 'ß'

-- @type --> :: a -> b -> a
a --> _ = a

-- @type |-- :: a -> b -> b
_ |-- b = b

-- @type ⊕ :: [a] -> [a] -> [a]
a ⊕ b = a ++ b

-- @type dashes :: Bool
dashes = True ----- Any number of dashes starts a comment.

-- @type nested :: Bool
nested = {- one {- two -} -- still one -} True

-- @type commentInString :: String
commentInString = "{- -- "

-- @type softWords :: a -> a -> a -> a -> [a]
softWords as hiding qualified forall = [as, hiding, qualified, forall]

-- @type newWords :: a -> a -> a -> a -> [a]
newWords has lacks closed using = [has, lacks, closed, using]

-- @type improve :: a -> a
improve guess = guess

-- @eval radixes ==> [255,255,8,8,10]
radixes = [0xff, 0XFF, 0o10, 0O10, 010] :: [Int]

-- @eval floats ==> [1000.0,1.5e-2,20.0]
floats = [1e3, 1.5E-2, 2e+1]

-- @eval escapes ==> "\a\b\f\n\r\t\v\\\"'\SOH\SO\&H\DEL AAA\1114111"
escapes = "\a\b\f\n\r\t\v\\\"\'\^A\SO\&H\DEL\SP\65\x41\o101\1114111"

-- @eval gap ==> "ab"
gap = "a\
      \b"

-- @eval upTo ==> [1,2,3]
upTo = [1..3]

-- @type composed :: a -> Maybe (Maybe a)
composed = Just . Just

-- @type qualifiedDot :: Bool -> Bool
qualifiedDot = not Prelude.. not

-- @error syntax
emptyCharacter = ''

-- @error syntax
twoCharacters = 'ab'

-- @error syntax
emptyEscape = '\&'

-- @error syntax
unknownEscape = "\q"

-- @error syntax
pastUnicode = "\1114112"

-- @error syntax
noHexDigits = "\x"

-- @error syntax
unfinishedGap = "a\  b"

-- @error syntax
unfinishedString = "abc

-- @error syntax
rawTab = "a	b"

-- @error syntax
keywordAsVariable type = 1

-- @error syntax
reservedOperator = (=>)

-- @error syntax
noDigitBefore = [.5]

-- @error scope
notAComment = 1 --| 2

-- @error scope
qualifiedNotComposed = Just.not

-- @error scope|syntax
qualifiedNotRange = [False..]

-- @error syntax
strayCloser = 1 -}
