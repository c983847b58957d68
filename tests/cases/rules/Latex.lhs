\documentclass{article}
Prose may touch a code environment.
\begin{code}
module Latex where

-- @type twice :: (a -> a) -> a -> a
twice f = f . g
\end{code}
wrong = not 'a'
\begin{code}
  where g = f

-- @error scope
fromProse = wrong

\end{code}
