import Data.Set (Set, (\\))
import qualified Data.Set as S
import Data.Semigroup (Arg (..))

s, t :: Set Int
s = S.fromList [5, 3, 9, 1, 3, 7]
t = S.fromDistinctDescList [10, 7, 3, 2]

main :: IO ()
main = do
  print (Just s, S.size s, S.null s, S.member 3 s, S.notMember 3 s, S.insert 4 s, S.delete 3 s)
  print [[f k s | k <- [0, 3, 4, 9]] | f <- [S.lookupLT, S.lookupLE, S.lookupGT, S.lookupGE]]
  print [S.alterF (const [False, True]) k s | k <- [3, 4]]
  print (S.union s t, s \\ t, S.intersection s t, S.unions [s, t, S.singleton 0], mconcat [s, t])
  print (S.disjoint s t, S.isSubsetOf (s \\ t) s, S.isProperSubsetOf s s, S.isSubsetOf t s)
  print (S.powerSet (S.fromList "abc"), S.cartesianProduct (S.fromList "ab") t, S.disjointUnion s (S.fromList "a"))
  print (S.filter (> 3) s, S.partition even t, S.split 5 s, S.splitMember 5 s, S.spanAntitone (< 4) s)
  print (S.lookupIndex 4 s, S.findIndex 7 s, S.elemAt 1 s, S.deleteAt 2 s, S.splitAt 2 s, S.unions (S.splitRoot s))
  print (S.map (`mod` 4) s, S.mapMonotonic (* 2) s, S.foldr (-) 0 s, S.foldl' (-) 0 s, S.toDescList s)
  print (S.findMin s, S.lookupMax s, S.deleteMin s, S.deleteFindMax s, S.minView s, S.maxView (S.empty :: Set ()))
  print (read (show s) == s, compare s t, length s, sum s, minimum s, maximum s, elem 9 s, foldMap show s)
  -- Which of two equal elements is kept.
  let one = S.singleton . Arg 'k' :: Int -> Set (Arg Char Int)
      equals = map (Arg 'k') [1, 2, 3 :: Int]
  print [S.insert (Arg 'k' 2) (one 1), S.union (one 1) (one 2), S.intersection (one 1) (one 2)]
  print [S.fromList equals, S.fromAscList equals, S.fromDescList equals]
  let tree = foldl (flip S.insert) S.empty [4, 2, 6, 1, 3, 5 :: Int]
  putStr (S.showTree tree)
  sequence_ [putStr (S.showTreeWith hanging wide tree) | hanging <- [True, False], wide <- [True, False]]
