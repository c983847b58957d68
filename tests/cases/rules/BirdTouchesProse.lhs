> module BirdTouchesProse where

> -- @type fine :: Char
> fine = 'a'

> -- @error syntax
> touching = 'b'
Prose needs a blank line between itself and code.
