module Records where

data Shape
  = Circle { name :: String, radius :: Double }
  | Box { name :: String, width, height :: Double }
  | Plain Int
  deriving Show

data Strict = Strict { needed :: !Int, spare :: Int }

data Bang = Bang !Int

data Tagged a b = Tagged { tag :: a, one :: b, other :: b }

newtype Wrapped = Wrapped { unwrap :: Int }

data Empty = Empty {}

-- @type anyOrder :: Shape
anyOrder = Circle { radius = 1, name = "c" }

-- @type positional :: Shape
positional = Circle "c" 1

-- @type qualifiedField :: Shape -> Shape
qualifiedField s = s { Records.name = "n" }

-- @type changesType :: Tagged a b -> Tagged Char b
changesType t = t { tag = 'a' }

-- @type keepsSharedType :: Tagged a Char -> Tagged a Char
keepsSharedType t = t { one = 'a' }

-- @type changesSharedType :: Tagged a b -> Tagged a Char
changesSharedType t = t { one = 'a', other = 'b' }

-- @type bindsTighter :: Shape -> String
bindsTighter s = show s { name = "" } { radius = 2 }

-- @type shadowedField :: String -> Shape -> Shape
shadowedField name s = s { name = name }

-- @type somePatterns :: Shape -> Double
somePatterns Box { height = h } = h

-- @warning missing-field
lazyFieldOmitted = Strict { needed = 1 }

-- @warning missing-field
allOmitted = Plain {}

-- @error bad-declaration|type-mismatch|scope|missing-field
strictFieldOmitted = Strict { spare = 1 }

-- @error bad-declaration|type-mismatch|scope|missing-field
strictArgumentOmitted = Bang {}

-- @error scope
unknownField = Circle { name = "", radius = 1, colour = 2 }

-- @error scope|type-mismatch
fieldOfAnotherConstructor = Circle { name = "", radius = 1, width = 2 }

-- @error scope|type-mismatch
patternOfAnotherConstructor Circle { width = w } = w

-- @error scope
builtTwice = Wrapped { unwrap = 1, unwrap = 2 }

-- @error scope
updatedTwice w = w { unwrap = 1, unwrap = 2 }

-- @error scope
matchedTwice Wrapped { unwrap = a, unwrap = b } = a

-- @error scope|type-mismatch
noConstructorHasBoth s = s { radius = 1, width = 2 }

-- @error scope|type-mismatch
fieldsOfTwoTypes s = s { radius = 1, unwrap = 2 }

-- @error scope
functionIsNoField s = s { positional = 1 }

-- @error syntax
emptyUpdate s = s {}

-- @error type-mismatch
wrongFieldType = Circle { name = 'c', radius = 1 }

-- @error scope|bad-declaration
data Repeats = Repeats { again :: Int, again :: Int }

-- @error type-mismatch|bad-declaration
data Differs = First { differs :: Int } | Second { differs :: Bool }

-- @error scope|bad-declaration
data Owner = Owner { owned :: Int }
data Rival = Rival { owned :: Int }

-- @error scope|bad-declaration
data Holder = Holder { held :: Int }
held = 1
