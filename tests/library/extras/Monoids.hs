import Data.List.NonEmpty (NonEmpty (..), (<|))
import qualified Data.List.NonEmpty as N
import Data.Monoid
import Data.Semigroup (Arg (..), Max (..), Min (..), sconcat, stimes)
import qualified Data.Semigroup as S

xs :: NonEmpty Int
xs = 3 :| [1, 4, 1, 5]

main :: IO ()
main = do
  print (foldMap Sum xs, foldMap Product xs, foldMap (All . odd) xs, foldMap (Any . even) xs, foldMap (Dual . show) xs)
  print (appEndo (foldMap (Endo . (:)) xs) [], foldMap (First . Just) xs, foldMap (Last . Just) xs, First (Just 1) <> undefined)
  print (Just (Alt Nothing <> Alt (Just 1)), Ap (Just "a") <> mempty <> Ap (Just "b"), Ap [1, 2] + 10, Sum 2 * 3 - 1)
  print (read "Sum {getSum = -1}" :: Sum Int, read "Alt {getAlt = [1]}" :: Alt [] Int, Sum 1 >>= Sum . succ, minBound :: All)
  print (stimes 3 (Sum 2), stimes 3 (Product 2), stimes 0 (Any True), appEndo (stimes 5 (Endo succ)) 0, stimes 2 (Dual "a"))
  print (sconcat (Max <$> xs), sconcat (Min <$> xs), sconcat (S.First <$> xs), sconcat (S.Last <$> xs), mempty :: Max Int)
  print (Min (Arg 1 'a') <> Min (Arg 1 'b'), Max (Arg 1 'a') <> Max (Arg 1 'b'), fmap succ (Arg 1 'a'), [Min 1 .. Min 2])
  print (S.mtimesDefault 2 "ab", S.stimesMonoid 5 "a", take 5 (S.cycle1 "ab"), appEndo (S.diff "a") "b", S.WrapMonoid "a" <> mempty)
  print (Just xs, 0 <| xs, xs <> xs, read "-1 :| [2]" :: NonEmpty Int, compare xs (3 :| []), N.nonEmpty "", N.uncons xs)
  print (N.head xs, N.tail xs, N.last xs, N.init xs, N.length xs, xs N.!! 2, N.isPrefixOf [3, 1] xs, N.xor (odd <$> xs))
  print (N.sort xs, N.sortWith negate xs, N.reverse xs, N.nub xs, N.intersperse 0 xs, N.insert 2 [1, 3], N.inits "ab", N.tails "ab")
  print (N.scanl (+) 0 xs, N.scanr (+) 0 xs, N.scanl1 max xs, N.scanr1 min xs, N.transpose (xs :| [N.fromList [7, 8]]))
  print (N.take 3 (N.iterate (* 2) 1), N.take 7 (N.cycle xs), N.splitAt 2 xs, N.span odd xs, N.partition odd xs)
  print (N.group "aabc", N.groupWith odd xs, N.groupAllWith odd (N.toList xs), N.group1 xs, N.groupAllWith1 odd xs)
  print (N.unzip (N.zip xs (N.repeat 'a')), N.unfoldr (\k -> (k, if k < 3 then Just (k + 1) else Nothing)) 1)
  print (xs >>= \x -> x :| [0], (,) <$> ('a' :| "b") <*> (1 :| [2]), traverse (\x -> (show x, x)) xs, foldl (-) 0 xs, foldr1 (-) xs)
