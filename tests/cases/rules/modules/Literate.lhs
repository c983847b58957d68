A literate module can be imported.

> module Literate where
> literate = 'l'
