import Data.Char
import Data.Ratio
import Text.Read (readEither, readMaybe)

tests :: [Char -> Bool]
tests =
  [ isControl, isSpace, isLower, isUpper, isAlpha, isAlphaNum, isPrint, isDigit, isOctDigit, isHexDigit, isLetter, isMark
  , isNumber, isPunctuation, isSymbol, isSeparator, isAscii, isLatin1, isAsciiUpper, isAsciiLower ]

main :: IO ()
main = do
  sequence_
    [ print (c, generalCategory c, [toUpper c, toLower c, toTitle c], [intToDigit (fromEnum (test c)) | test <- tests])
    | c <- "\0\t\r 07a8fFgZ_+$(\DEL\133\160\170\173\178\223\233\255\453\769\955\1632\8195\8232\8544\20013\57344" ]
  print (map digitToInt "09afAF", map intToDigit [0, 9, 10, 15], ord 'a', chr 955, [minBound .. maxBound :: GeneralCategory] !! 29)
  print (['\0' .. '\200'], "\SO\&H\1234\&5\"'", '\'', '"', '\n', showLitChar '\DEL' "")
  print (read (show ['\0' .. '\300']) == ['\0' .. '\300'], map (read . show) "'\"\\\SO" :: String)
  print (read "\"\\x41\\o101\\65\\&0\\^A\\SOH\\SO\\SP a\\  \n \\b\"" :: String, read "['a', 'b']" :: String)
  print (lexLitChar "\\nab", lexLitChar "a\\&b", readLitChar "\\SOH\\&x", readLitChar "\\1114112")
  print (map lex ["", "  ", " a.b", "A.b", "`x`", "_a'1 ", "->x", "1.5e+3x", "1.e", "0x1Fg", "'\\n'x", "\"a\\\"\"c", "'a", "\"a"])
  print (map readMaybe ["1", " -2 ", "((3))", "0x1F", "0o17", "1.0", "1e2", "", "1 2", "+1", "- 4", "(5"] :: [Maybe Int])
  print (map readMaybe ["1", "-2.5", "1e-2", "NaN", "-Infinity", ".5", "5.", "1e9999999999", "1e-9999999999", "-0"] :: [Maybe Double])
  print (read "0.1" :: Float, read "-3 % 6" :: Rational, read "123456789012345678901234567890" + 1 :: Integer)
  print (map readMaybe ["[]", "[1 , 2]", "([1])", "[1,]", "[,]", "[1"] :: [Maybe [Int]])
  print (map readMaybe ["Nothing", "Just (Left 1)", "Just Left 1", "(Just (Right ()))", "Justly"] :: [Maybe (Maybe (Either Int ()))])
  print (read " ( 1 , \"a\" , [ (True,LT) ] ) " :: (Int, String, [(Bool, Ordering)]), reads "(1,2) x" :: [((Int, Int), String)])
  print (readEither "x" :: Either String Int, reads "12 ab" :: [(Int, String)], sum (read (show [1 .. 2000 :: Int]) :: [Int]))
  print (Just (-1), [Left (Just 1), Right (-2)], showsPrec 7 (-1) "", showParen True (shows 1 . showChar 'x') "", ((), [()]))
  let long = (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 'x')
  print (long, read (show long) == long, compare long long, (1, 2, 3, 4) < (1, 2, 4, 0), (1, 'b') > (1, 'a'))
  print (compare "ab" "abc", [2] > [1, 5], Nothing < Just 0, Left 5 < Right 0, max "a" "B", compare True False, LT < GT)
