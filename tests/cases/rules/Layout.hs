module Layout where

-- @type braces :: Char
braces = let { a = 'a'; ; b = a; } in b

-- @type closedByIn :: Char
closedByIn = let a = 'a'; b = a in b

-- @type closedByParenthesis :: Maybe a -> (Bool, Char)
closedByParenthesis m = ((case m of Just _ -> True; _ -> False), 'c')

-- @type closedByComma :: [Char]
closedByComma = [c | let c = 'a', True]

-- @type closedByThen :: Bool -> Char
closedByThen b = if case b of x -> x then 'a' else 'b'

-- @type emptyBlocks :: Char
emptyBlocks = let in let {} in 'a' where

-- @type thenAtTheMargin :: Bool -> IO ()
thenAtTheMargin b = do
  if b
  then print 1
  else print 2

-- @type whereAtTheMargin :: IO ()
whereAtTheMargin = do
  putStr text
  where text = "a"

-- @type operatorAtTheMargin :: Maybe Char
operatorAtTheMargin = do
    Just 'a'
    >>= Just

-- @type doNotIndented :: IO ()
doNotIndented = do
  print 1
  id $ do
  print 2

-- @type tabStops :: Char
tabStops = a
  where
	a = b
        b = 'b'

-- @type recordBraces :: Pair
recordBraces = Pair { left = let a = 1 in a,
  right = case () of () -> 2 }

data Pair = Pair { left, right :: Int }

-- @error syntax
bindingTooFarLeft = let a = 1
                       b = 2
                    in a

-- @error syntax
bindingTooFarRight = let a = 1
                          b = 2
                     in a

-- @error syntax
bodyAtTheMargin = let a =
                      1 in a

-- @error syntax
implicitOpenExplicitClose = let a = 1 } in a

-- @error syntax
unclosedParenthesis = (1, 2

-- @error syntax
wrongBracket = [1, 2)
