-- Puts trees of many shapes through every operation that rebuilds one, and checks order and balance after each.
import Data.List (foldl')
import qualified Data.Map as M
import qualified Data.Set as S

type Table = M.Map Int Int

randoms :: Int -> [Int]
randoms = map (`div` 65536) . tail . iterate (\x -> (x * 1103515245 + 12345) `mod` 2147483648)

scattered :: Int -> Int -> Table
scattered seed count = M.fromList [(k `mod` 200, k) | k <- take count (randoms seed)]

change :: Table -> Int -> Table
change m r = case r `mod` 16 of
  0 -> M.delete k m
  1 -> M.deleteMin m
  2 -> M.deleteMax m
  3 -> M.update (const Nothing) k m
  4 -> M.alter (maybe (Just r) (const Nothing)) k m
  5 -> if M.null m then m else M.deleteAt (k `mod` M.size m) m
  6 -> M.insertWith (+) k r m
  _ -> M.insert k r m
  where
    k = r `div` 16 `mod` 60

report :: String -> [Table] -> IO ()
report name ms = print (name, all M.valid ms, foldl' (M.foldlWithKey' (\h k x -> (h * 31 + k * 7 + x) `mod` 1000003)) 0 ms)

main :: IO ()
main = do
  report "changes" (scanl change M.empty (take 400 (randoms 1)))
  report "ascending" (scanl (\m k -> M.insert k k m) M.empty [1 .. 40])
  report "descending" (scanl (\m k -> M.insert k k m) M.empty [40, 39 .. 1])
  report "draining" (take 41 (iterate M.deleteMin (scattered 2 40)))
  report "building" [M.fromList (zip ([1 .. n] ++ [0, 5]) [0 ..]) | n <- [0 .. 24]]
  let tables = zipWith scattered [3 ..] [0, 1, 3, 12, 90]
      large = last tables
  report "combining" [f a b | f <- [M.union, M.unionWith (+), M.difference, M.intersection], a <- tables, b <- tables]
  report "splitting" (concat [[a, b] | k <- [0, 13 .. 200], let (a, b) = M.split k large])
  report "positions" (concat [[M.take i large, M.drop i large] | i <- [0, 7 .. 80]])
  report "filtering" [M.filterWithKey (\k _ -> k `mod` d == 0 || k > 20 * d) large | d <- [1 .. 10]]
  let few = S.fromList [1 .. 5 :: Int]
  print (S.valid (S.powerSet few), all S.valid (S.powerSet few), S.valid (S.disjointUnion few (M.keysSet large)))
  print (M.valid (M.mapKeysMonotonic negate large), S.valid (S.fromDistinctAscList "aa"))
