module Expressions where

-- @type tupleConstructor :: (Char, Bool, ())
tupleConstructor = (,,) 'a' True ()

-- @type lambdaExtends :: Char -> Char
lambdaExtends = id $ \c -> c :: Char

-- @type polymorphicLet :: (Char, Bool)
polymorphicLet = let same x = x in (same 'a', same True)

-- @type guards :: Maybe Int -> Int
guards m | Just n <- m, let k = n + 1, k > length "" = k
         | otherwise = 0

-- @type caseWithWhere :: Maybe Bool -> Bool
caseWithWhere m = case m of
  Just b | c -> b where c = not b
  _ -> False

-- @type comprehension :: [Maybe a] -> [(a, Char)]
comprehension ms = [(x, c) | Just x <- ms, let c = 'c', c > 'a']

-- @type rebinding :: [[a]] -> [a]
rebinding x = [x | x <- x, x <- x]

-- @type sequences :: Enum a => a -> [[a]]
sequences a = [[a ..], [a, a ..], [a .. a], [a, a .. a]]

-- @type onlyStatement :: Char
onlyStatement = do 'a'

-- @type irrefutableBind :: Monad m => m (a, b) -> m a
irrefutableBind m = do { (a, _) <- m; return a }

-- @type refutableBind :: MonadFail m => m (Maybe a) -> m a
refutableBind m = do { Just a <- m; return a }

-- @type lazyBind :: Monad m => m (Maybe a) -> m a
lazyBind m = do { ~(Just a) <- m; return a }

-- @type annotated :: Num a => () -> a
annotated () = (1 :: Num b => b)

-- @error scope
unknownVariable = nowhere

-- @error scope
unknownConstructor = Nowhere

-- @error scope
unknownOperator = 1 <+> 2

-- @error scope
unknownQualifier = List.map

-- @error scope
outOfItsLet = (let a = 1 in a) + a

-- @error scope
generatorTooLate = [a | a > 'a', a <- "abc"]

-- @error scope
bindIsNotRecursive = do { a <- Just a; Just () }

-- @error scope
whereOfAnotherClause True = a where a = 1
whereOfAnotherClause False = a

-- @error scope
guardOfAnotherBranch m | Just a <- m = a | otherwise = a

-- @error type-mismatch
notAFunction = 'a' 'b'

-- @error type-mismatch
conditionNotBool = if 'a' then 1 else 2

-- @error type-mismatch
branchesDiffer b = if b then 'a' else "a"

-- @error type-mismatch
alternativesDiffer b = case b of { True -> 'a'; False -> () }

-- @error type-mismatch
guardNotBool | 'a' = 1

-- @error type-mismatch
elementsDiffer = ['a', True]

-- @error type-mismatch
generatorNotAList = [a | a <- Just 'a']

-- @error type-mismatch
monadsDiffer = do { a <- Just 'a'; [a] }

-- @error type-mismatch
lambdaIsMonomorphic f = (f 'a', f True)

-- @error type-mismatch
bindIsMonomorphic = do { f <- Just id; Just (f 'a', f True) }

-- @error type-mismatch
annotationTooGeneral x = (x :: a)

-- @error infinite-type
selfApplied f = f f

-- @error no-instance
notEnumerable = ["a" .. "z"]

-- @error no-instance
negatedCharacter = - 'a'

-- @error no-instance
annotationLacksContext = (1 :: a)

-- @error no-instance
needsFail :: Monad m => m (Maybe a) -> m a
needsFail m = do { Just a <- m; return a }

-- @error syntax
noElse b = if b then 1

-- @error syntax
endsInBind = do { a <- Just 1 }

-- @error syntax
endsInLet = do { Just 1; let { a = 1 } }

-- @error syntax
emptyDo = do {}

-- @error syntax
noParameter = \ -> 1

-- @error syntax
noQualifier = [1 | ]

-- @error syntax
trailingComma = [1, 2,]

-- @error syntax
threeBeforeDots = [1, 2, 3 .. 9]

-- @error syntax
asPatternAsExpression a = a@a

-- @error syntax
lazyPatternAsExpression a = id ~a

-- @error hole|syntax|scope
wildcardAsExpression = not _

-- @error syntax
sectionWithoutParentheses = map + 1 +
