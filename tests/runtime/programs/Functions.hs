-- Partial and oversaturated calls, local functions, and overloading that cannot all be resolved beforehand.
import Control.Monad.State

data Nested a = Flat a | Nest (Nested (a, a))

size :: (a -> Int) -> Nested a -> Int
size f (Flat x) = f x
size f (Nest n) = size (\(a, b) -> f a + f b) n

deep :: Show a => Int -> a -> String
deep 0 x = show x
deep n x = deep (n - 1) [x]

newtype Self a = Self (Self a -> a)

selfApply :: Self a -> a
selfApply s@(Self f) = f s

fixpoint :: (a -> a) -> a
fixpoint f = selfApply (Self (f . selfApply))

newtype Hungry = Hungry (Int -> Hungry)

hungry :: Hungry
hungry = Hungry (const hungry)

operations :: [Int -> Int -> Int -> Int]
operations = [\a b c -> a + b * c, \a -> let s = a * a in \b c -> s - b - c, \a b -> if a > b then (+ a) else negate]

rotate :: Int -> Int -> Int -> Int -> [Int]
rotate 0 a b c = [a, b, c]
rotate n a b c = rotate (n - 1) b c a

closures :: Int -> [Int -> Int] -> [Int -> Int]
closures 0 found = found
closures n found = closures (n - 1) ((+ n) : found)

-- Whichever of the two is analysed second cannot know that the other is strict.
up, down :: Int -> Int -> Int
up n total | n <= 0 = total | otherwise = 1 + down (n - length [total]) (total + up (n - 2) 1) + up (n - 3) 0
down n total | n <= 0 = total | otherwise = 2 * up (n - length [total]) (total + down (n - 2) 1) + down (n - 3) 0

main :: IO ()
main = do
  print (up 9 0, down 9 0)
  print [f 1 2 3 | f <- operations]
  print (zipWith ($) (zipWith ($) (map ($ 5) operations) [1 ..]) [7 ..])
  print (size id (Nest (Nest (Flat ((1, 2), (3, 4))))))
  putStrLn (deep 12 True)
  print (fixpoint (\go n -> if n == 0 then 1 else n * go (n - 1)) (20 :: Integer))
  print (foldl (\(Hungry f) n -> f n) hungry [1 .. 9] `seq` rotate 4 1 2 3)
  print (map ($ 10) (closures 3 []))
  let twice x = x + x
      isEven n = n == 0 || isOdd (n - 1)
      isOdd n = n /= 0 && isEven (n - 1)
  print (twice (2 :: Int), twice 1.5, isEven (10 :: Int), map isOdd [3, 4 :: Integer])
  print (runState (mapM (\x -> state (\s -> (s * x, s + x))) [1 .. 4]) (1 :: Int))
