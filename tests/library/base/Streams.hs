import Data.List (isPrefixOf, isSuffixOf)
import System.IO
import Text.Read

data Tree = Leaf Int | Tree :^: Tree deriving Show

infixr 5 :^:

instance Read Tree where
  readPrec = parens (leaf +++ fork)
    where
      leaf = prec 10 (do { Ident "Leaf" <- lexP; Leaf <$> step readPrec })
      fork = prec 5 (do { left <- step readPrec; Symbol ":^:" <- lexP; (left :^:) <$> step readPrec })
  readListPrec = readListPrecDefault

main :: IO ()
main = do
  print (read "[Leaf 1 :^: (Leaf (-2) :^: Leaf 3), ((Leaf 4))]" :: [Tree])
  print (readMaybe "Leaf Leaf 1" :: Maybe Tree, read "Just (Leaf 1)" :: Maybe Tree)
  print (readPrec_to_S (mapM (const lexP) "abcde") 0 "x 'c' \"s\" -> +")
  (path, handle) <- openTempFile "." "scratch.txt"
  print ("./scratch" `isPrefixOf` path, ".txt" `isSuffixOf` path)
  hSetNewlineMode handle (NewlineMode LF CRLF)
  hPutStr handle "one\ntwo\n"
  hClose handle
  readFile' path >>= print
  withFile path ReadMode $ \input -> do
    hSetNewlineMode input universalNewlineMode
    hReady input >>= print
    hGetContents' input >>= print
