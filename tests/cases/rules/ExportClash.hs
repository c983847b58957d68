module ExportClash
  ( module Shapes

-- @error scope
  , module Rival

  ) where

import Rival (shared)
import Shapes
