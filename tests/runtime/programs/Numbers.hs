-- The edges of machine arithmetic, both folded at compile time and computed.
import Data.Bits
import Data.Char

edges :: [Int]
edges = [minBound, -1073741824, -7, -1, 0, 2, 1073741823, maxBound]

doubles :: [Double]
doubles = [0, -0, 1, -1, 0.1, 1e23, 5e-324, 2.2250738585072014e-308, 1.7976931348623157e308, 1 / 0, -1 / 0]

main :: IO ()
main = do
  print (maxBound + 1 :: Int, minBound - 1 :: Int, negate minBound :: Int, 3037000500 * 3037000500 :: Int)
  print [(a + 1, a - 1, a + (-1), a * a + a, negate a) | a <- edges]
  print [(quotRem a b, divMod a b) | a <- edges, b <- [-3, 2, maxBound]]
  print [(rem a (-1), mod a (-1), shiftL a 63, shiftL a 64, shiftR a 70, complement a) | a <- edges]
  print (fromInteger (2 ^ 64 + 5) :: Int, quotRem (-(10 ^ 30)) 7, gcd (-12) (18 :: Integer))
  print doubles
  print (map decodeFloat doubles)
  print [(sqrt x, log x, exp x, 1 / x, x ** 3, x ** 0.5, x ** (-1), atanh x, sinh x) | x <- [0, -1, 1, -1000 :: Double]]
  print (map realToFrac (take 8 doubles) :: [Float], 3.4028235e38 * 2 :: Float, 16777217 :: Float, 1.0e-45 :: Float)
  print (encodeFloat 1 5000 :: Double, encodeFloat 3 (-1075) :: Double, 1e400 :: Double, 1.00000005960464478 :: Float)
  print [(truncate x, floor x, ceiling x, round x) | x <- [-2.5, -0.5, 1.5, 2.5, 1e20 :: Double]]
  print (map toUpper "aßé1ǆ", map toLower "AİΣ", map generalCategory "a1 $\n\768")
