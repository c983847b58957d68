import Data.Char
import Data.Either
import Data.Function
import Data.List
import Data.Maybe
import Data.Ord
import Data.Tuple

xs :: [Int]
xs = [3, 1, 4, 1, 5, 9, 2, 6]

main :: IO ()
main = do
  print (head xs, last xs, tail xs, init xs, xs !! 5, null xs, length xs, reverse xs, uncons xs, singleton 'a')
  print [(take n xs, drop n xs, splitAt n xs, replicate n 'x') | n <- [-1, 0, 3, 20]]
  print (takeWhile (< 5) xs, dropWhile (< 5) xs, span odd xs, break even xs, dropWhileEnd even xs, filter odd xs)
  print (foldr (-) 0 xs, foldl (-) 0 xs, foldl' (-) 0 xs, foldr1 (-) xs, foldl1 (-) xs, foldl1' (-) xs)
  print (scanl (+) 0 xs, scanl' (+) 0 xs, scanl1 (-) xs, scanr (-) 0 xs, scanr1 (-) xs, scanl1 (+) (drop 9 xs))
  print (sum xs, product xs, maximum xs, minimum xs, and [], or [], all odd xs, any even xs, 9 `elem` xs, 9 `notElem` xs)
  print (take 5 (iterate (* 2) 1), take 5 (iterate' (* 3) 1), take 2 (repeat ()), take 5 (cycle "ab"))
  print (unfoldr (\n -> if n == 0 then Nothing else Just (swap (divMod n 2))) 12)
  print (intersperse ',' "abc", intercalate ", " ["a", "b", ""], transpose ["abc", "", "de", "fghi"])
  print (subsequences "abcd", permutations "abcd", permutations "")
  print (group "aabccc", groupBy (<) xs, inits "abc", tails "abc", concat ["a", "", "bc"], concatMap show xs)
  print [(isPrefixOf p "abcd", isSuffixOf p "abcd", isInfixOf p "abcd", isSubsequenceOf p "abcd", stripPrefix p "abcd")
        | p <- ["", "ab", "cd", "bc", "ad", "abcd", "abcde", "da"]]
  print (lookup 4 (zip xs "abc"), lookup 0 (zip xs "abc"), find (> 4) xs, find (> 9) xs, partition even xs)
  print (elemIndex 1 xs, elemIndices 1 xs, findIndex (> 9) xs, findIndices even xs)
  print (zip3 xs "ab" xs, zipWith (*) xs (tail xs), zipWith3 (,,) xs xs "a", unzip (zip xs "ab"), unzip3 (zip3 xs "ab" xs))
  print (unzip4 (zip4 xs "ab" xs xs), unzip5 (zip5 xs "ab" xs xs xs))
  print (unzip6 (zip6 xs "ab" xs xs xs xs), unzip7 (zip7 xs "ab" xs xs xs xs "xyz"))
  print (map lines ["", "\n", "a", "a\n", "a\n\nb"], words " a\tb\n\160c  ", unlines ["a", "b"], unwords ["a", "", "b"])
  print (nub xs, nubBy (<) xs, delete 1 xs, deleteBy (<) 4 xs, xs \\ [1, 9, 7], deleteFirstsBy (<) xs [4, 4])
  print (union xs [7, 7, 1], unionBy (<) [2] xs, intersect xs [1, 2], intersectBy (<) xs [3])
  print (sort xs, sort "", sort [5, 4 .. 1], sortBy (comparing Down) xs, insert 4 [1, 3, 5], insertBy (flip compare) 4 [5, 3])
  print (sortOn (`mod` 3) [20, 19 .. 1], sortBy (compare `on` even) xs, sort [n * 7919 `mod` 101 | n <- [1 .. 100]])
  print (maximumBy (comparing (`mod` 2)) xs, minimumBy (comparing (`mod` 2)) xs)
  print (mapAccumL (\s x -> (s + x, s)) 0 xs, mapAccumR (\s x -> (s + x, s)) 0 xs)
  print (genericLength xs / 2, genericTake 2 xs, genericDrop 6 xs, genericSplitAt 1 xs, genericIndex xs 2, genericReplicate 2 ())
  -- Laziness
  print (take 0 undefined :: [()], zip "" undefined :: [(Char, ())], take 1 (inits (undefined :: [()])))
  print (take 1 (intersperse 0 (1 : undefined)), take 1 (scanl (+) 0 undefined), take 2 (unwords ("ab" : undefined)))
  print (map (take 3) (take 4 (permutations [1 ..])), take 5 (subsequences [1 ..]), take 2 (transpose (map repeat "ab")))
  print (take 2 (fst (span (> 0) [1 ..])), take 2 (snd (partition odd [1 ..])), take 2 (fst (unzip (zip [1 ..] [1 ..]))))
  print (take 3 (head (lines (cycle "a"))), take 3 (nub [1 ..]), take 3 (dropWhileEnd isSpace (cycle "a ")))
  print (isSuffixOf [1 ..] [1, 2], isInfixOf [3, 4] [1 ..], take 3 (snd (mapAccumL (\s x -> (s + x, s)) 0 [1 ..])))
  print (length [undefined, undefined], foldl (\_ x -> x) 0 [undefined, 1], take 2 (foldr (:) undefined [1 ..]))
  -- Maybe, Either, functions and pairs
  let ms = [Just 1, Nothing, Just 3]
      es = [Left 'a', Right 1, Left 'b']
  print (catMaybes ms, mapMaybe (fmap (+ 1)) ms, map (fromMaybe 0) ms, map isJust ms, map isNothing ms)
  print (map maybeToList ms, listToMaybe xs, listToMaybe "", fromJust (head ms), map (maybe "" show) ms)
  print (lefts es, rights es, partitionEithers es, map isLeft es, map isRight es, map (fromLeft 'z') es, map (fromRight 0) es)
  print (3 & (+ 1) & (* 2), fix (\f n -> if n == 0 then 1 else n * f (n - 1)) 5, until (> 100) (* 2) 1)
  print (curry fst 1 2, uncurry (\_ _ -> 'k') undefined, flip (-) 1 3, const 1 $ undefined, negate $! 2)
  print (Down 1 < Down 2, max (Down 1) (Down 2), Just (Down (-3)), read "Down 3" + Down 1 :: Down Int, minBound :: Down Bool)
