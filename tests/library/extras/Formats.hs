import Data.Int
import Data.Word
import System.IO
import Text.Printf

data Answer = Yes

instance PrintfArg Answer where
  formatArg Yes format
    | fmtChar (vFmt 'a' format) == 'a' = formatString "yes" format {fmtChar = 's'}
    | otherwise = errorBadFormat (fmtChar format)

table :: PrintfArg a => String -> [a] -> IO ()
table formats values = mapM_ (\f -> putStrLn (f ++ concatMap (printf ('|' : f)) values)) (words formats)

greet name = do
  putStr "> "
  printf "hello, %s\n" name
  printf "bye\n"

main = do
  printf "%d%% of %s is %.2f%c\n" (50 :: Int) "five" (2.5 :: Double) '!'
  mapM_ (printf "%3d") [1, 2 :: Int]
  hPrintf stdout "%5a|%-5v|\n" Yes Yes
  greet "you"
  printf "%*d|%*d|%.*f|% d|% d\n" (4 :: Int) (1 :: Int) (-4 :: Int) (2 :: Int) (1 :: Int) (pi :: Double) 'a' (-1 :: Int)
  table "%d %i %v %5d %-5d %05d %-05d %+d %.3d %06.3d %.0d %u %x %#X %#06x %#.4x %o %#o %#.4o %hhb %#hhb %hx %lx" [0, 65, -3 :: Int]
  table "%d %x %u" [minBound, -1 :: Int8]
  table "%d %x" [maxBound :: Word64]
  table "%d %30d %x" [2 ^ 80 :: Integer]
  table "%c %3c %-3c %v %d" "a"
  table "%s %5s %-5s %.2s %05s %v" ["", "abc"]
  table "%f %e %g %v %.0f %#.0f %.2f %.0e %.2e %.3g %E %G %+09.2f %-9.1f" [0, -0, 0.05, 0.125, 2.5, -12.345, 9.999, 12345678, 1 / 0 :: Double]
  table "%f %.3f %g" [0.1, 1e10 :: Float]
