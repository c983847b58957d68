{-# LANGUAGE ImplicitParams #-}
module ImplicitParams where

import Data.List (sortBy)

-- @type sort :: (?cmp :: a -> a -> Ordering) => [a] -> [a]
sort xs = sortBy ?cmp xs

-- @type least :: (?cmp :: a -> a -> Ordering) => [a] -> a
least xs = head (sort xs)

-- @type both :: (?x :: a) => () -> (a, a)
both () = (?x, ?x)

-- A binding is not recursive, and a group is simultaneous.
-- @type next :: (?x :: a, Num a) => () -> a
next () = let ?x = ?x + 1 in ?x

swapped = let { ?a = 'a'; ?b = True } in let { ?a = ?b; ?b = ?a } in (?a, ?b)

-- Without a signature, a recursive call takes the parameters that its caller had.
count1 xs = let ?acc = 0 :: Int in go1 xs
go1 [] = ?acc
go1 (_ : xs) = let ?acc = ?acc + 1 in go1 xs

count2 xs = let ?acc = 0 in go2 xs
go2 :: (?acc :: Int) => [a] -> Int
go2 [] = ?acc
go2 (_ : xs) = let ?acc = ?acc + 1 in go2 xs

-- The monomorphism restriction fixes the value where the binding stands.
restricted = let ?x = 0 :: Int in let y = ?x in let ?x = 5 :: Int in y
function = let ?x = 0 :: Int in let y () = ?x in let ?x = 5 :: Int in y ()
signed = let ?x = 0 :: Int in let { y :: (?x :: Int) => Int; y = ?x } in let ?x = 5 in y
closedOver = let ?x = 0 :: Int in let { y :: Int; y = ?x } in let ?x = 5 :: Int in y

inWhere n = ?k + n where ?k = 10
inDo = do { let { ?k = 'k' }; Just ?k }
inList = [?k | n <- "ab", let ?k = n]
inGuard n | let ?k = n, ?k > 'a' = ?k | otherwise = '-'

retyped :: (?x :: Int) => Bool
retyped = let ?x = ?x > 0 in ?x

-- @error no-instance
unbound :: Int
unbound = ?x

-- @error no-instance
topLevel = ?x :: Int

-- @error unsatisfiable|type-mismatch
wrongType :: (?x :: Int) => Bool
wrongType = ?x

-- @error unsatisfiable|type-mismatch
monomorphic = let ?f = id in (?f 'a', ?f True)

-- @error bad-declaration
class (?x :: Int) => C a

-- @error bad-declaration
instance (?x :: Int) => Show (a -> b) where show _ = ""

-- @eval let ?cmp = flip compare in least "abc" ==> 'c'
-- @eval (swapped, count1 "hello", count2 "hello") ==> ((True,'a'),0,5)
-- @eval (restricted, function, signed, closedOver) ==> (0,5,5,0)
-- @eval (inWhere 1, inDo, inList, inGuard 'b', let ?x = 1 in retyped) ==> (11,Just 'k',"ab",'b',True)

-- One message, for the parameter, and none for the class that its type needs.
-- @error no-instance
unboundSum = ?nowhere + 1
