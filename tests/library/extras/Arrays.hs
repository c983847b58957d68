import Data.Array

grid :: Array (Int, Char) Int
grid = listArray ((0, 'a'), (1, 'c')) [1 ..]

fibs :: Array Int Integer
fibs = array (0, 80) ((0, 0) : (1, 1) : [(i, fibs ! (i - 1) + fibs ! (i - 2)) | i <- [80, 79 .. 2]])

main :: IO ()
main = do
  print (Just grid, bounds grid, indices grid, elems grid, grid ! (1, 'b'), fibs ! 80)
  print (grid // [((0, 'b'), 0), ((0, 'b'), 9)], accum (-) grid [((1, 'a'), 1), ((1, 'a'), 2)], grid)
  print (accumArray (flip (:)) [] (False, True) [(even k, k) | k <- [1 .. 5]])
  print (ixmap (('a', 0), ('c', 1)) (\(c, i) -> (i, c)) grid, array (1, 1) [(1, 'a'), (1, 'b')])
  print (fmap show grid, sum grid, length grid, maximum grid, foldr1 (-) grid, foldl (-) 0 grid, traverse Just grid)
  let none = listArray (1, 0) "" :: Array Int Char
  print (none, null none, none == listArray (5, 2) "", grid == fmap succ grid, compare grid (fmap succ grid))
  print (read (show grid) == grid, listArray (1, 3) [undefined, 'b'] ! 2, bounds (fmap undefined grid))
