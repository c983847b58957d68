{-# LANGUAGE FunctionalDependencies, FlexibleInstances, FlexibleContexts #-}
module Dependencies where

class Mul a b c | a b -> c where mul :: a -> b -> c
instance Mul Int Int Int where mul = (*)
instance Mul Int Double Double where mul i d = fromIntegral i * d

-- Consistency.
-- @error bad-declaration
instance Mul Int Int Double where mul _ _ = 0

-- Coverage, which the context cannot give without UndecidableInstances.
-- @error bad-declaration
instance Mul a b c => Mul a [b] [c] where mul x = map (mul x)

-- A subclass inherits the dependency.
class Mul a b c => Scale a b c where scale :: a -> b -> c

-- @type inherited :: Scale a b c => a -> b -> (c, c)
inherited x y = (mul x y, scale x y)

class Iso a b | a -> b, b -> a where { to :: a -> b; from :: b -> a }
instance Iso Bool Int where { to = fromEnum; from = toEnum }

-- @type there :: Iso a b => a -> a
there x = from (to x)

-- @error bad-declaration
instance Iso Char Int where { to = fromEnum; from = toEnum }

-- The superclass instance must follow from the context.
-- @error no-instance
instance Scale Bool Bool Bool where scale = (&&)

-- The Paterson conditions.
class Small a

-- @error bad-declaration
instance Mul a a a => Small [a]

-- @error bad-declaration
instance Small [a] => Small (Maybe a)

-- A parameter of a higher kind, and a default method.
class Monad m => Counter n m | m -> n where
  count :: m n
  countTwice :: m (n, n)
  countTwice = do { a <- count; b <- count; return (a, b) }

instance Counter Char Maybe where count = Just 'c'

-- @eval (mul (2 :: Int) (1.5 :: Double), there True, fmap fst countTwice == Just 'c') ==> (3.0,True,True)

-- The types of a whole group determine each variable, but the second binder's alone does not.
forth x y = back (mul x y)
-- @error ambiguous-type
back z = const True (forth undefined undefined)
