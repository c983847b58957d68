import Control.Applicative
import Control.Arrow
import qualified Data.Bifunctor as B
import Data.Functor.Identity
import Data.Tree

tree :: Tree Int
tree = unfoldTree (\n -> (n, [k | k <- [2 * n, 2 * n + 1], k < 7])) 1

main :: IO ()
main = do
  print ((,) <$> ZipList "abc" <*> ZipList [1 ..], ZipList "a" <|> ZipList "xyz", sum (ZipList [1, 2]))
  print (liftA3 (,,) "a" "bc" "d", [1, 2] <**> [(+ 1), (* 10)], optional "a", liftA negate (Just 1), 'x' <$ [1, 2])
  print (traverse (\x -> Const [x]) "ab" :: Const String [()], Const 2 + 3 :: Const Int (), getConst (pure 1) :: String)
  print (unwrapMonad (liftA2 (+) (WrapMonad [1, 2]) (pure 1)), unwrapArrow (liftA2 (,) (WrapArrow succ) (WrapArrow pred)) 'b')
  print (Identity 7 `divMod` 2, sqrt (Identity 4), truncate (Identity 2.5) :: Int, [Identity 'a' .. Identity 'c'])
  print ((succ *** show >>> first pred >>> second length) ('a', 10), (succ &&& pred <<< (* 2)) 3, (show ^>> length >>^ even) 10)
  print (map (succ +++ not) [Left 1, Right True], map (left succ >>> right not >>> show ||| show) [Left 1, Right True])
  print (app (succ, 1), loop (\(x, xs) -> (take 3 xs, x : xs)) 'a', leftApp succ (Left 1 :: Either Int ()), returnA 1)
  print (fst ((const 1 *** id) undefined), fst (B.bimap (const 1) id undefined))
  let around = Kleisli (\x -> [x - 1, x + 1]) :: Kleisli [] Int Int
  print (runKleisli (around >>> around) 0, runKleisli (around &&& around) 0, runKleisli (around <+> zeroArrow <+> returnA) 0)
  print (runKleisli (left around) (Left 0 :: Either Int ()), runKleisli (around >>= \x -> (* x) <$> around) 2)
  print (case ArrowMonad (around <<^ const 5) >>= return . negate of ArrowMonad k -> runKleisli k ())
  print (B.bimap succ show (1, 2), B.first succ (Left 1 :: Either Int ()), B.second not ('a', 'b', True))
  print (tree, read (show tree) == tree)
  print (flatten tree, levels tree, foldTree (\x xs -> x + sum xs) tree, length tree, maximum tree)
  putStr (drawForest [fmap show tree, Node "two\nlines" [Node "x\ny" [], Node "z" []]])
  let small = Node 1 [Node 2 []]
  print (flatten (small >>= \x -> Node (x * 10) [pure x]), levels ((,) <$> small <*> small))
  let grow k = ([k], (k, [j | j <- [2 * k, 2 * k + 1], j < 7]))
  print (fmap (== tree) (unfoldTreeM grow 1), fmap (== tree) (unfoldTreeM_BF grow 1), fst (traverse (\x -> (show x, x)) tree))
