module Restriction where

-- @type fixedLater :: Bool -> String
fixedLater = show

use = fixedLater True

-- @error ambiguous-type
neverFixed = show
