import Control.Monad
import Data.Foldable
import Data.Functor
import Data.IORef
import Data.Traversable

-- Each of these types defines as little as it may, so that the classes' defaults run.

data Tree a = Leaf | Node (Tree a) a (Tree a) deriving Show

instance Functor Tree where fmap = fmapDefault
instance Foldable Tree where foldMap = foldMapDefault
instance Traversable Tree where
  traverse _ Leaf = pure Leaf
  traverse f (Node l x r) = Node <$> traverse f l <*> f x <*> traverse f r

newtype Row a = Row [a]
instance Foldable Row where foldr f z (Row xs) = foldr f z xs

newtype Counter a = Counter {count :: Int -> (a, Int)}
instance Functor Counter where fmap = liftM
instance Applicative Counter where { pure x = Counter ((,) x); (<*>) = ap }
instance Monad Counter where m >>= f = Counter (\n -> let (x, k) = count m n in count (f x) k)

newtype N = N Integer deriving Show
instance Eq N where N a /= N b = a /= b
instance Ord N where N a <= N b = a <= b
instance Enum N where { toEnum = N . toInteger; fromEnum (N a) = fromInteger a }
instance Num N where
  N a + N b = N (a + b)
  N a * N b = N (a * b)
  negate (N a) = N (negate a)
  abs (N a) = N (abs a)
  signum (N a) = N (signum a)
  fromInteger = N
instance Real N where toRational (N a) = toRational a
instance Integral N where
  quotRem (N a) (N b) = (N (quot a b), N (rem a b))
  toInteger (N a) = a

survey :: Foldable t => t Int -> IO ()
survey t = do
  print (toList t, null t, length t, elem 2 t, maximum t, minimum t, sum t, product t, foldMap show t, foldMap' show t)
  print (foldr (-) 0 t, foldr' (-) 0 t, foldl (-) 0 t, foldl' (-) 0 t, foldr1 (-) t, foldl1 (-) t, find even t)
  print (foldlM (\a x -> (show x, a - x)) 0 t, foldrM (\x a -> (show x, x - a)) 0 t, all odd t, concatMap show t)

main :: IO ()
main = do
  let tree = Node (Node Leaf 1 Leaf) 2 (Node Leaf 7 Leaf)
      tick = Counter (\n -> (n, n + 1))
  survey tree >> survey (Row [4, 2, 9]) >> survey [4, 2, 9] >> survey (Just 2) >> survey (Right 3) >> survey ('a', 5)
  print (fmap (+ 1) tree, 'x' <$ tree, count (mapM (const tick) tree) 0, mapAccumR (\s x -> (s + x, s)) 0 tree)
  print (sequenceA [[1, 2], [3]], sequence (Just "ab"), for ('a', 1) Just, traverse Just (Left 1 :: Either Int ()))
  print (count (tick *> tick <* tick) 0, count (replicateM 3 tick) 0, count (replicateM_ 3 tick) 0, count (void tick) 0)
  print (N 1 == N 1, compare (N 1) (N 2), N 1 > N 2, max (N 1) (N 2), [N 1, N 3 .. N 6], succ (N 1), take 2 [N 1 ..])
  print (N 1 - N 3, divMod (N (-7)) (N 2), mod (N 7) (N (-2)), N 2 ^ N 10, gcd (N 12) (N 18), even (N 2))
  print ([(+ 1), (* 2)] <*> [10, 20], "ab" *> "cd", "ab" <* "cd", Just 1 $> 'a', Just 1 <&> (+ 1), join [[1], [2]])
  print (do { Just x <- [Just 1, Nothing]; return x }, do { [x] <- Just "ab"; return x }, Right 1 >> Left 'e' >> Right 2)
  print (((+) <*> (* 2)) 5, (do { a <- (+ 1); b <- (* 2); return (a, b) }) 5, ("a", 1) >>= \x -> ("b", x + 1))
  print (("a", "b", (+ 1)) <*> ("c", "d", 1), fmap not (1, 2, 3, True))
  print (msum [Nothing, Just 1, Just 2], asum ["a", "b"], mzero `mplus` [1], mfilter odd (Just 2), [x | x <- [1 .. 5], _ <- guard (odd x)])
  print (filterM (const [True, False]) "abc", zipWithM (\a b -> [a, b]) "ab" "cd", mapAndUnzipM (\x -> Just (x, -x)) [1, 2])
  print (foldM (\a x -> if x > 0 then Just (a + x) else Nothing) 0 [1, 2], (tail >=> show) "abc", (show <=< tail) "ab", (+ 1) <$!> Just 1)
  print (liftM2 (,) "ab" "c", liftM5 (,,,,) "a" "b" "cd" "e" "f", forever Nothing :: Maybe (), when False Nothing, unless False Nothing)
  print ("a" <> "b", mconcat [Just "a", Nothing, Just "b"], EQ <> LT <> undefined, (show <> show) 1, Left 1 <> Right 2 <> Right 3)
  print (mempty :: (String, Ordering, (), Maybe String), ("a", LT) <> ("b", GT), fold ["a", "b"])
  (return "a" <> return "b" <> mempty) >>= putStrLn
  (mzero `mplus` putStrLn "second") >> sequenceA_ [print 1, print 2] >> for_ tree print >> zipWithM_ (curry print) "ab" [1 ..]
  ref <- newIORef 0
  other <- newIORef 0
  forM_ [1 .. 10000] (\n -> modifyIORef' ref (+ n))
  modifyIORef ref negate
  old <- atomicModifyIORef' ref (\n -> (n + 1, n))
  new <- readIORef ref
  writeIORef other undefined
  print (old, new, ref == ref, ref == other)
