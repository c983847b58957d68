-- No optimisation may evaluate what a program does not demand, or repeat shared work.
import Control.Monad
import Data.IORef
import Debug.Trace
import System.IO

squares :: Int -> Integer -> Int
squares 0 _ = 0
squares n unused = squares (n - 1) (unused * unused)

pick :: Bool -> Int -> Int -> Int
pick first a b = if first then a else b

report :: Int -> IO ()
report n = let shared = trace "report" (n * 2) in print shared

main :: IO ()
main = do
  hSetBuffering stdout NoBuffering
  print [pick True 1 (a `div` b) | a <- [1, minBound], b <- [0, -1]]
  print (squares 100 3)
  let once = trace "once" (sum [1 .. 10 :: Int])
  replicateM_ 2 (print once)
  replicateM_ 2 (report 4)
  let add = (\x y -> x + y) (trace "partial" 1) :: Int -> Int
  print (map add [1, 2])
  _ <- return undefined
  cell <- newIORef undefined
  _ <- readIORef cell
  writeIORef cell 'a'
  old <- readIORef cell
  writeIORef cell 'b'
  print old
