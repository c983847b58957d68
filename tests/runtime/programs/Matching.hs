{-# LANGUAGE BangPatterns #-}
-- Clauses and guards that fall through, in tail position and out of it.
data Shape = Dot | Line Int | Empty | Box !Int Int deriving (Eq, Ord, Show)

newtype Age = Age Int

classify :: Shape -> Shape -> String
classify Dot Dot = "dots"
classify (Line n) other
  | n > big, Box w _ <- other, w > 1 = "long and wide"
  | n < 0 = "backwards"
  where big = 2 * 5
classify _ Empty = "empty"
classify whole@(Box w h) _ | let area = w * h, even area = show (whole, area)
classify _ _ = "other"

score :: Maybe Int -> [Int] -> Int
score m xs = 1 + inner * 2
  where
    inner = case (m, xs) of
      (Just 0, _) -> 10
      (Just n, y : _) | n == y -> 20
                      | n > y, odd n -> 30
      (_, [_, b]) -> b
      _ -> 40

word :: String -> Int
word "" = 0
word "no" = 1
word ('n' : _) = 2
word _ = 3

half :: Double -> String
half 0.5 = "half"
half (-1) = "minus one"
half _ = "neither"

main :: IO ()
main = do
  let shapes = [Dot, Line 11, Line (-1), Empty, Box 2 3, Box 1 1]
  mapM_ (\a -> print [classify a b | b <- shapes]) shapes
  print [score m xs | m <- [Nothing, Just 0, Just 3], xs <- [[], [3], [1], [7, 8]]]
  print (map word ["", "no", "nope", "yes", 'n' : 'x' : undefined])
  print (map half [0.5, -1, 2])
  print (case undefined of Age _ -> 'a', (\ ~(_, _) -> 'b') undefined, (\ !_ -> 'c') (Box 1 undefined))
  print (let (a, b) = (b + 1, 2 :: Int); ones = 1 : twos; twos = 2 : ones in a : take 4 ones)
