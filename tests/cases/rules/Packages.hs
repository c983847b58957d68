module Packages where

-- @error unsupported
import Data.IntMap.Strict ()

-- @error unsupported
import Distribution.Simple ()
