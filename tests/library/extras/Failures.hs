-- Each argument names one way to fail.
import Data.Array
import Data.Int
import qualified Data.Map as M
import qualified Data.Map.Strict as Strict
import System.Environment
import Text.Printf

failure :: String -> String
failure name = case name of
  "absent-key" -> M.singleton 'a' "" M.! 'b'
  "strict-value" -> show (M.size (Strict.adjust (const (error "evaluated")) 'a' (M.singleton 'a' ())))
  "absent-element" -> listArray (0, 1 :: Int) [""] ! 1
  "overflow" -> show (minBound `div` (-1 :: Int8))
  "format" -> printf "%d" "text"

main :: IO ()
main = getArgs >>= mapM_ (putStrLn . failure)
