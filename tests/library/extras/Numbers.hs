{-# LANGUAGE ScopedTypeVariables #-}
import Data.Bits
import Data.Complex
import Data.Int
import Data.Ix
import Data.Word

sized :: forall a . (Integral a, Bounded a, FiniteBits a, Ix a, Show a, Read a) => a -> IO ()
sized x = do
  let edges = [minBound, maxBound, x, negate x] :: [a]
  print (edges, map (+ x) edges, map (subtract x) edges, map (* x) edges, map abs edges, map signum edges)
  print (map (`divMod` x) edges, map (`quotRem` negate 7) edges, fromInteger (3 ^ 50) :: a, read "-300" :: a, toRational x)
  print ([maxBound - 1 ..] :: [a], [minBound + 2, minBound + 1 ..] :: [a], [1, 3 .. 6] :: [a], succ x, pred x, fromEnum x)
  print (range (x, x + 2), index (1, maxBound) x, inRange (1, 5) x, toEnum 5 :: a, Just (negate x))
  print [(y .&. x, y .|. x, xor y x, complement y, popCount y, countLeadingZeros y, countTrailingZeros y) | y <- 0 : edges]
  print [(shift y i, rotate y i) | y <- [x, negate x], i <- [-70, -3, 0, 5, 62, 70]]
  print (setBit x 7, clearBit x 2, complementBit x 0, map (testBit x) [0, 2, 99], bit 7 :: a, zeroBits :: a)
  print (bitSizeMaybe x, isSigned x, shiftL x 2, shiftR (negate x) 2, rotateR x 3)

-- Rounded, since the last digit of a sine depends on the machine.
rounded :: Complex Double -> Complex Integer
rounded = fmap (round . (* 1e9))

main :: IO ()
main = do
  sized (100 :: Int8) >> sized (100 :: Int16) >> sized (100 :: Int32) >> sized (100 :: Int64) >> sized (100 :: Int)
  sized (100 :: Word8) >> sized (100 :: Word16) >> sized (100 :: Word32) >> sized (100 :: Word64) >> sized (100 :: Word)
  print (byteSwap16 0x1234, byteSwap32 0x12345678, byteSwap64 0x1234, bitReverse8 3, bitReverse32 6)
  print (map toIntegralSized [-1, 255, 256 :: Int] :: [Maybe Word8], xor True True, popCount True, 1 .|. 2 .&. 6 `xor` 8 :: Int)
  print [(shift n 70, shiftR n 1, popCount n, complement n, testBit n 80, n .&. 255) | n <- [5, -5 :: Integer]]
  let z = 3 :+ (-4) :: Complex Double
  print (Just z, z * z, z / (1 :+ 2), z - 1, abs z, signum z, conjugate z, magnitude (1e300 :+ 1e300), read (show z) == z)
  print (map sqrt [z, -4, 0, (-3) :+ 4], phase (0 :+ 0), z ** 0, 0 ** z, 0 ** negate z, sum z, z >>= \x -> x :+ (2 * x))
  mapM_ (\f -> print (map (rounded . f) [z / 5, (-2) :+ 0.5]))
    [exp, log, sin, cos, tan, sinh, cosh, tanh, asin, acos, atan, asinh, acosh, atanh, (** z), uncurry mkPolar . polar]
