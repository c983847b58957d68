import Control.Monad
import Debug.Trace
import System.Environment
import System.Exit
import System.IO
import System.IO.Error

attempt :: Show a => IO a -> IO ()
attempt action = tryIOError action >>= either describe print
  where
    describe e = print (e, ioeGetErrorString e, ioeGetFileName e, [n | (n, test) <- zip [0 ..] tests, test e])
    tests = [isAlreadyExistsError, isDoesNotExistError, isAlreadyInUseError, isEOFError, isIllegalOperation, isUserError]

main :: IO ()
main = do
  hSetBuffering stdout LineBuffering
  hGetBuffering stdout >>= print
  writeFile "a.txt" "one\ntwo\n" >> appendFile "a.txt" "thr\233e"
  readFile "a.txt" >>= print . lines
  withFile "a.txt" ReadMode $ \h -> do
    mapM_ attempt [show <$> hLookAhead h, show <$> hGetChar h, hGetLine h, show <$> hTell h, show <$> hFileSize h]
    position <- hGetPosn h
    replicateM_ 3 (attempt (hGetLine h))
    attempt (hIsEOF h)
    hSetPosn position
    mapM ($ h) [hIsOpen, hIsClosed, hIsReadable, hIsWritable, hIsSeekable, hIsTerminalDevice] >>= print
    attempt (hPutStr h "x")
    attempt (hGetContents' h)
    attempt (hGetLine h)
  h <- openFile "a.txt" ReadWriteMode
  hSeek h SeekFromEnd (-2) >> hPutChar h '!' >> hSeek h AbsoluteSeek 0 >> hPrint h 1 >> hSetFileSize h 6
  attempt (hSetBuffering h (BlockBuffering (Just 0)))
  hClose h >> hClose h
  attempt (hGetLine h)
  readFile' "a.txt" >>= print
  print (h, h == h, h == stdin, [ReadMode ..], read "BlockBuffering (Just 2)" :: BufferMode, SeekFromEnd)
  forM_ [utf8, latin1, utf8_bom, utf16le, utf32be] $ \encoding -> do
    withFile "b.txt" WriteMode (\out -> hSetEncoding out encoding >> hPutStr out "\233" >> hGetEncoding out >>= print)
    withBinaryFile "b.txt" ReadMode (\input -> liftM2 (,) (hGetEncoding input) (hGetContents' input)) >>= print
  hSetEncoding stdout utf8
  attempt (readFile "missing.txt")
  attempt (readFile ".")
  attempt (fail "no" :: IO ())
  attempt (do { Just x <- return (Nothing :: Maybe ()); return x } `catchIOError` \e -> print (isUserError e))
  attempt (modifyIOError (`ioeSetFileName` "f") (ioError (mkIOError fullErrorType "here" Nothing Nothing)) :: IO ())
  print (annotateIOError (userError "u") "there" (Just stdin) Nothing, userError "a" == userError "a", permissionErrorType)
  -- Standard input
  attempt (readLn :: IO [Int]) >> attempt (readLn :: IO Int) >> attempt getChar >> attempt isEOF
  interact (unlines . map reverse . lines)
  -- The environment
  getArgs >>= print
  withArgs ["a", "b"] (withProgName "dir/other" (liftM2 (,) getArgs getProgName)) >>= print
  getArgs >>= print
  setEnv "QTLANG_TEST" "1" >> attempt (getEnv "QTLANG_TEST") >> attempt (lookup "QTLANG_TEST" <$> getEnvironment)
  unsetEnv "QTLANG_TEST" >> attempt (getEnv "QTLANG_TEST") >> attempt (lookupEnv "QTLANG_TEST") >> attempt (setEnv "a=b" "c")
  fixIO (\xs -> return (1 : map (* 2) xs)) >>= print . take 4
  print (traceShowId 1 + trace "two" 2, [ExitSuccess, ExitFailure 2])
  attempt (exitWith (ExitFailure 0) :: IO ())
  exitSuccess `catchIOError` print
  putStrLn "not reached"
