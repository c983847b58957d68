import Data.Foldable (foldl', toList)
import Data.Map (Map, (!), (!?), (\\))
import qualified Data.Map as M
import qualified Data.Set as S

m, n :: Map Int String
m = M.fromList [(5, "a"), (3, "b"), (9, "c"), (1, "d"), (3, "e"), (7, "f")]
n = M.fromList [(2, "V"), (3, "W"), (7, "X"), (10, "Y")]

tag :: Int -> String -> String -> String
tag k x y = show k ++ x ++ y

early :: String -> Maybe String
early x = if x < "d" then Just (x ++ "!") else Nothing

main :: IO ()
main = do
  print (Just m, M.size m, M.null m, m ! 5, m !? 4, M.findWithDefault "z" 4 m, M.notMember 3 m)
  print [[f k m | k <- [0, 3, 4, 9]] | f <- [M.lookupLT, M.lookupLE, M.lookupGT, M.lookupGE]]
  mapM_ (\f -> print [f k m | k <- [3, 4, 5]])
    [ (`M.insert` "n"), \k -> M.insertWith (++) k "n", \k -> M.insertWithKey tag k "n", M.delete, M.adjust ('x' :)
    , M.adjustWithKey (`tag` ""), M.update early, M.updateWithKey (const early), M.alter (maybe (Just "n") early) ]
  print [(M.insertLookupWithKey tag k "n" m, M.updateLookupWithKey (const early) k m) | k <- [3, 4, 5]]
  print (M.alterF (\old -> [Nothing, old, Just "n"]) 3 m)
  mapM_ (\f -> print (f m n))
    [ M.union, (<>), M.unionWith (++), M.unionWithKey tag, (\\), M.intersection, M.intersectionWithKey tag
    , M.differenceWith (\x y -> if x == "e" then Just y else Nothing), M.intersectionWith (++)
    , M.mergeWithKey (\k x y -> Just (tag k x y)) (M.mapMaybe early) (M.map ('2' :)) ]
  print (M.unions [m, n], M.unionsWith (++) [m, n, m], M.compose m (M.fromList [('p', 3), ('q', 4)]))
  print (M.disjoint m n, M.disjoint (m \\ n) n, M.isSubmapOf (m \\ n) m, M.isProperSubmapOf m m, M.isSubmapOf n m)
  print (M.mapWithKey (`tag` "") m, M.mapKeys (`div` 4) m, M.mapKeysWith (++) (`div` 4) m, M.mapKeysMonotonic (* 2) m)
  print (M.traverseWithKey (\k x -> (show k, x ++ x)) m, M.traverseMaybeWithKey (\k x -> ([k], early x)) m)
  print (M.mapAccum (\z x -> (z ++ x, z)) "" m, M.mapAccumRWithKey (\z k _ -> (z + k, z)) 0 m)
  print (M.foldr (++) "." m, M.foldl (++) "." m, M.foldr' (++) "." m, M.foldl' (++) "." m, M.foldMapWithKey (,) (M.mapKeys show m))
  print (M.foldrWithKey tag "." m, M.foldlWithKey' (flip tag) "." m, M.keysSet m, M.toDescList m, toList m)
  print (M.partition (< "d") m, M.filterWithKey (\k _ -> k > 3) m, M.mapEither (\x -> maybe (Left x) Right (early x)) m)
  print (M.restrictKeys m (M.keysSet n), M.withoutKeys m (M.keysSet n), M.fromSet show (S.fromList "ab"))
  print (M.split 4 m, M.splitLookup 5 m, M.spanAntitone (< 6) m, M.dropWhileAntitone (< 4) m, M.unions (M.splitRoot m))
  print (M.lookupIndex 4 m, M.findIndex 7 m, M.elemAt 1 m, M.deleteAt 2 m, M.updateAt (const early) 2 m)
  print [M.splitAt i m | i <- [-1, 0, 2, 5, 6]]
  print (M.findMin m, M.lookupMax m, M.deleteMin m, M.deleteFindMax m, M.minView m, M.maxViewWithKey m)
  print (M.updateMin early m, M.updateMax early m, M.updateMax early (M.empty :: Map Int String))
  let runs = [(1, "a"), (1, "b"), (2, "c"), (3, "d"), (3, "e"), (3, "f")]
  print [M.fromAscList runs, M.fromAscListWithKey tag runs, M.fromDescListWith (++) (reverse runs), M.fromListWithKey tag runs]
  print (read (show (Just m)) == Just m, compare m n, length m, maximum m, sum (fmap length m), traverse early m)
  print (M.size (M.map undefined m), M.keys (M.insert 0 undefined m), foldl' (flip (:)) [] m)
  print (take 2 (M.foldrWithKey (\k _ rest -> k : if k > 1 then undefined else rest) [] m))
