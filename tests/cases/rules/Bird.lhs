Prose is ignored: {- even this, and "this.

> module Bird where

> -- @type twice :: (a -> a) -> a -> a
> twice f = f . g

A declaration goes on after prose.

>   where g = f

> -- @error type-mismatch
> wrong = not 'a'
