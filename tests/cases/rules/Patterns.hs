module Patterns where

data Shape = Dot | Box Int Int

-- @type wildcardsRepeat :: a -> b -> ()
wildcardsRepeat _ _ = ()

-- @type shadowing :: a -> b -> b
shadowing x = \x -> x

-- @type literals :: (Eq a, Num a, Eq b, Fractional b) => a -> b -> Char -> String -> ()
literals (-1) 0.5 'c' "s" = ()

-- @type asAndLazy :: [a] -> ([a], a)
asAndLazy whole@(~(x : _)) = (whole, x)

-- @type prefixForms :: [(a, b)] -> a
prefixForms ((:) ((,) a _) []) = a

-- @type backquoted :: Shape -> Int
backquoted (w `Box` _) = w

-- @type emptyBraces :: Shape -> Bool
emptyBraces Box {} = True
emptyBraces Dot {} = False

-- @type negativeInCase :: Int -> Bool
negativeInCase n = case n + length "" of { -1 -> True; _ -> False }

-- @type operatorVariable :: (Char -> Char -> a) -> a
operatorVariable (+) = 'a' + 'b'

-- @error scope
repeatedParameter x x = x

-- @error scope
repeatedInTuple (x, x) = x

-- @error scope
repeatedInLambda = \x x -> x

-- @error scope
repeatedByAs x@(Just x) = x

-- @error scope
repeatedInCase p = case p of [x, x] -> x

-- @error scope
repeatedInGenerator ps = [x | (x, x) <- ps]

-- @error scope
(repeatedInBinding, repeatedInBinding) = ('a', 'b')

-- @error scope
unknownConstructor (Circle r) = r

-- @error type-mismatch
tooFewArguments (Box w) = w

-- @error type-mismatch
tooManyArguments (Dot w) = w

-- @error type-mismatch
parenthesesForgotten Just x = x

-- @error type-mismatch
patternsDiffer 'a' = 1
patternsDiffer True = 2

-- @error no-instance
literalNeedsEq :: Num a => a -> Bool
literalNeedsEq 0 = True

-- @error syntax
variableApplied (f x) = x

-- @error syntax
nPlusK (n + 1) = n

-- @error syntax
negatedVariable (-x) = x

-- @error syntax
negatedCharacter (-'a') = 1

-- @error syntax|scope
qualifiedVariable Patterns.x = 1

-- @error syntax
rangePattern [1 .. 3] = 1

-- @error syntax
lambdaPattern (\x -> x) = 1

-- @error syntax
spacedAs x @ y = x
