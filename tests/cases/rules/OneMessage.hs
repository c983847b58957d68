-- Each paragraph holds one slip, which must not set off further messages.
module OneMessage where

-- @error type-mismatch
argumentsSwapped = filter "ab" (== 'a')

-- @error type-mismatch
argumentDropped :: String
argumentDropped = map "ab"

-- @error type-mismatch
patternsSwapped :: Bool -> [a] -> a
patternsSwapped (x : _) True = x

-- @error type-mismatch
wrongScrutinee = case compare 'a' of { LT -> 1; EQ -> 2; GT -> 3 }

-- @error scope
parameterDropped = n + n * n

-- @error bad-declaration
patternDropped :: [a] -> [a]
patternDropped = []
patternDropped (x : xs) = patternDropped xs ++ [x]

-- @error kind
arrowDropped :: Int Int -> Int
arrowDropped a b = a + b
useOfIt = arrowDropped 1 2

-- @error kind
contextArrowDropped :: Functor f f Bool -> f Bool
contextArrowDropped = fmap not
