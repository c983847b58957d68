import qualified Data.Map as Lazy
import qualified Data.Map.Strict as M
import qualified Data.Set as S

m :: Lazy.Map Char Int
m = M.fromListWith (+) [(c, 1) | c <- "mississippi"]

halve :: Int -> Maybe Int
halve x = if even x then Just (x `div` 2) else Nothing

main :: IO ()
main = do
  mapM_ (\f -> print [f k m | k <- "amp"])
    [ (`M.insert` 0), \k -> M.insertWith (-) k 9, M.adjust negate, M.update halve, M.alter (maybe (Just 0) halve) ]
  print (M.insertLookupWithKey (const (-)) 'p' 9 m, M.updateLookupWithKey (const halve) 'm' m)
  print (M.alterF (\old -> [Nothing, old]) 'i' m, M.updateAt (const halve) 0 m, M.updateMin halve m, M.updateMax halve m)
  let other = M.fromList (zip "pqs" [10 ..])
  mapM_ (\f -> print (f m other)) [M.unionWith (-), M.intersectionWith (-), M.differenceWith (const halve)]
  print (M.unionsWith (+) [m, m, other], M.map show m, M.mapMaybe halve m, M.mapKeysWith (-) (> 'n') m)
  print (M.mapAccum (\z x -> (z + x, z)) 0 m, M.traverseWithKey (\k x -> ([k], x + 1)) m)
  print (M.mapEither (\x -> maybe (Left x) Right (halve x)) m, M.fromSet succ (S.fromList "ab"))
  print (M.fromAscListWith (-) (zip "aab" [1 ..]), M.fromDescList (zip "baa" [1 ..]), M.fromDistinctAscList (M.toList m))
  -- A value that is not stored is not evaluated.
  print (M.findWithDefault undefined 'i' m, M.insertWith (const id) 'i' undefined m, M.adjust undefined 'z' m)
