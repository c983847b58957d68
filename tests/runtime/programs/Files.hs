-- Handles, and the failures of the system.
import System.IO
import System.IO.Error

attempt :: Show a => IO a -> IO ()
attempt action = (action >>= print) `catchIOError` print

main :: IO ()
main = do
  writeFile "notes" "première\r\nsecond\nlast"
  appendFile "notes" "!"
  attempt (readFile "notes")
  attempt (readFile "absent")
  attempt (readFile ".")
  h <- openFile "notes" ReadWriteMode
  attempt (readFile "notes")
  attempt (hGetLine h)
  attempt (hLookAhead h)
  attempt (hTell h)
  hPutStr h "S"
  attempt (hGetLine h)
  hSeek h SeekFromEnd (-1)
  attempt (hGetChar h)
  attempt (hIsEOF h)
  attempt (hGetLine h)
  attempt (hFileSize h)
  hClose h
  attempt (hGetChar h)
  h <- openFile "notes" ReadMode
  attempt (hPutStr h "x")
  attempt (hGetContents h)
  attempt getLine
  attempt (ioError (userError "mine") :: IO ())
