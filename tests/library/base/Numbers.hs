{-# OPTIONS_GHC -w #-}
import Data.Char
import Data.Ix
import Data.Ratio
import Numeric

divisions :: Integral a => a -> [(a, a, a, a, (a, a), (a, a), a, a)]
divisions n = [(quot x y, rem x y, div x y, mod x y, quotRem x y, divMod x y, gcd x y, lcm x y) | x <- [n, -n, 0], y <- [4, -4]]

roundings :: RealFrac a => [a] -> [([Integer], (Int, a))]
roundings xs = [([truncate x, round x, ceiling x, floor x], properFraction x) | x <- xs]

anatomy :: (RealFloat a, Show a) => a -> String
anatomy x = show (x, decodeFloat x, exponent x, significand x, scaleFloat 3 x, toRational (significand x), tests)
  where tests = map ($ x) [isNaN, isInfinite, isDenormalized, isNegativeZero, isIEEE]

functions :: Floating a => [a]
functions = [pi, 2 ** 0.5, logBase 2 1024, acosh 2] ++ map ($ 0.5) [exp, log, sqrt, sin, cos, tan, asin, acos, atan, tanh]

main :: IO ()
main = do
  print (divisions (6 :: Int), divisions (2 ^ 70 + 1 :: Integer), divisions (6 :: Word))
  print (maxBound + 1 :: Int, minBound - 1 :: Int, abs minBound :: Int, 2 ^ 63 :: Int, fromInteger (2 ^ 64 + 5) :: Int)
  print (-1 :: Word, maxBound + 2 :: Word, fromIntegral (-2 :: Int) :: Word, [maxBound - 1 ..] :: [Word], read "-1" :: Word)
  print (map signum [-3, 0, 3 :: Int], map signum [-3, -0, 0 / 0 :: Double], subtract 1 5, map even [-3 .. 0], odd 7)
  print (2 ^ 100, 0 ^ 0, 1.1 ^ 77, 2 ^^ (-3), (2 % 3) ^ 3, gcd 0 0, lcm 3 0)
  print (roundings [-2.5, -1.5, -0.2, 0.5, 1.5, 2.7 :: Double], roundings [-2.5, 3.5 :: Float], roundings [-5 % 2, 7 % 2, 1 % 3])
  -- Ranges
  print ([1 .. 0], [1, 3 .. 8], [5, 3 .. 0], [1, 0 .. 5], take 3 [1, 1 .. 1], take 3 [10, 8 ..], [5, 9 .. 6])
  print ([1, 3 .. 8 :: Int], [5, 3 .. 0 :: Int], [5, 9 .. 6 :: Int], [5, 1 .. 6 :: Int], take 3 [1, 1 .. 1 :: Int])
  print ([maxBound - 1 :: Int ..], [minBound, 0 .. maxBound :: Int], [minBound + 3, minBound + 1 :: Int ..])
  print ([0.1, 0.2 .. 1], [1 .. 3.5], [3, 2.5 .. 1.1], [1 % 2 .. 2], [0.1, 0.3 .. 1 :: Float], succ 1.5, fromEnum 3.9)
  print (['a' .. 'e'], ['z', 'x' .. 'r'], [False ..], [GT, EQ ..], [() ..], succ 'a', pred True, toEnum 1 :: Ordering)
  print (minBound :: (Int, Bool, Char), maxBound :: (Ordering, (), Char))
  -- Floating point
  print [0, -0, 1, 0.1, 0.09, 100, 9999999, 1e7, 12345678.9, 1 / 3, 1e21, 1e23, 5e-324, 1.7976931348623157e308, 1 / 0, -1 / 0, 0 / 0]
  print ([0.1 + 0.2, 16777217, 1 / 3, 1e-45, 3.4e38, 1e39] :: [Float], Just (-1.5), Just (-0.0), realToFrac (0.1 :: Float) + 0)
  mapM_ (putStrLn . anatomy) [0, -0, 12.5, -0.1, 1e-310 :: Double]
  mapM_ (putStrLn . anatomy) [12.5, 1e-40 :: Float]
  print (floatRadix 1, floatDigits 1, floatRange 1, floatRange (1 :: Float), encodeFloat 3 (-1), scaleFloat maxBound 1)
  print (functions :: [Double], functions :: [Float])
  print (log1p 1e-20, expm1 1e-20, log1pexp 1000, log1pexp 1, log1mexp (-1e-20), log1mexp (-2))
  print [atan2 y x | y <- [1, 0, -0, -1], x <- [2, 0, -0, -2]]
  print (max (0 / 0) 1, min (0 / 0) 1, compare (0 / 0) 1, 0 / 0 == 0 / 0)
  -- Ratios
  print (6 % (-8), 1 % 2 + 1 % 3, 1 % 2 - 1 % 3, 2 % 3 * (3 % 4), (1 % 2) / (-3 % 4), recip (-2 % 3), Just (1 % 2), 0.125 :: Ratio Int)
  print (numerator (6 % 8), denominator (6 % 8), compare (1 % 3) (1 % 4), fromRational (1 % 3) :: Float, fromRat (1 % 3))
  print [approxRational x e | x <- [pi, -0.33, 0.01, 2], e <- [0.1, 0.001]]
  -- Numeric
  print (showHex 48879 "", showOct 64 "", showInt 12 "!", showIntAtBase 2 intToDigit 10 "", showSigned showInt 7 (-3) "")
  sequence_
    [ putStrLn (unwords [format places x "" | format <- [showEFloat, showFFloat, showGFloat, showFFloatAlt, showGFloatAlt]])
    | x <- [0, 0.125, 0.5, 2.5, -9.995, 999.9, 0.004, 1e21, 1 / 0], places <- [Nothing, Just 0, Just 2]]
  print ([showHFloat x "" | x <- [0, 1, -3, 212.21, 5e-324]], showHFloat (0.1 :: Float) "", showFloat 0.01 "")
  print [floatToDigits base x | base <- [2, 3, 10, 16], x <- [0, 1, 12.5, 0.001, 256 :: Float]]
  print (readHex "fFg", readOct "178", readDec "12a", readDec "-1", readSigned readDec " (-1) x", readFloat "1.5e2x", lexDigits "12a")
  -- Ix
  print (range (1, 3), index ('a', 'z') 'c', inRange (1, 3) 4, rangeSize (3, 1), range (False, True), rangeSize ((), ()))
  let box = ((0, 'a', False), (1, 'b', True))
      long = ((0, 0, 0, 0, 0, 0, 1), (1, 0, 0, 1, 0, 0, 2))
  print (range box, map (index box) (range box), rangeSize box, inRange box (2, 'a', True), rangeSize ((1, 2), (2, 1)))
  print (range long, map (index long) (range long))
