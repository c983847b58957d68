module TypesCorners where

-- @type infixHead :: Both' Char Bool
data a `Both'` b = a `Both'` b
infixHead = 'a' `Both'` True

-- @type selectorNeedsContext :: Eq a => Labelled a -> a
data Eq a => Labelled a = Labelled { label :: a }
selectorNeedsContext l = label l
