{-# LANGUAGE FlexibleContexts #-}
import Control.Applicative
import Control.Monad.Identity
import Control.Monad.Reader
import Control.Monad.State
import Control.Monad.Writer

step :: (MonadState Int m, MonadReader Int m, MonadWriter [String] m) => m Int
step = do
  by <- ask
  modify (+ by)
  (_, heard) <- listen (tell ["by " ++ show by])
  local (* 10) (asks (+ 1) >>= \x -> modify' (+ x))
  censor (map reverse) (tell heard)
  (_, count) <- listens length (writer ((), ["a", "b"]))
  pass (return ((), ("passed" :)))
  old <- state (\s -> (s, s + count))
  gets (+ old)

item :: StateT String Maybe Char
item = do
  c : rest <- get
  put rest
  return c

main :: IO ()
main = do
  print (runWriter (runReaderT (runStateT step 1) 2))
  print (runState (runWriterT (runReaderT step 2)) 1)
  print (runReader (runStateT (runWriterT (runIdentityT step)) 1) 2)
  print (runStateT (many (mfilter (< 'c') item)) "abcd", runStateT (item <* item) "a", runStateT (mzero <|> item) "z")
  print (runStateT (lift [1, 2] >>= \x -> modify (* x) >> gets show) 5, execStateT (put 'a' `mplus` put 'b') 'c' :: String)
  print (runState (withState (+ 1) get) 1, runState (mapState (\(a, s) -> (s, a)) (return 7)) 1, execState (mapM_ put "ab") 'z')
  print (runReader (withReader length (mapReader negate ask)) "abc", local (+ 1) (liftA2 (,) ask (reader show)) 1)
  print (execWriter (mapM_ (tell . Sum) [1 .. 10]), mapWriter (\(a, w) -> (w, [a])) (writer ('a', "w")))
  print (tell "a" >> listen (tell "b") :: (String, ((), String)), read "WriterT (Identity (1,\"w\"))" :: Writer String Int)
  total <- flip execStateT 0 $ flip runReaderT 3 $ execWriterT $ forM_ [1, 2] $ \i -> do
    tell "unused"
    k <- ask
    liftIO (print (i, k))
    modify (+ i * k)
  print total
  -- The state and the log are lazy.
  print (take 4 (evalState (mapM (\x -> state (\s -> (s, s + x))) [1 ..]) 0), take 3 (execWriter (forever (tell "x"))))
  print (evalState (undefined >> put 1 >> get) 0, take 3 (evalState (mfix (\xs -> gets (: xs))) 'k'))
  ones <- mfix (return . (1 :))
  print (take 2 ones, take 2 <$> mfix (Just . ('a' :)), map (take 2) (mfix (\xs -> ['a' : xs, 'b' : xs])))
  print (Just (Identity (-1)), Identity 2 * 3 + 1, read "Identity 'a'" :: Identity Char, IdentityT [1] <|> pure 2)
  print (fix (\go k -> if k == 0 then 1 else k * go (k - 1)) 5, traverse (\x -> [x, x + 1]) (Identity 1))
