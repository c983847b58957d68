{-# LANGUAGE NoImplicitPrelude #-}
module NoPrelude where

import Data.Maybe (Maybe (..))

-- @type builtIn :: a -> ([a], (), Maybe a)
builtIn x = (x : [], (), Just x)

-- @type map :: a -> a
map x = x

-- @error scope
fromPrelude = id
