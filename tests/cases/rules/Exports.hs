module Exports
  ( own, own, Exports.own, (+++), Own (..), Own (A), field, Class (method), other, Synonym, Maybe (Just)
  , module Exports, module Shapes, module R, R.rival

-- @error scope
  , nowhere

-- @error scope
  , Nowhere

-- @error scope
  , B

-- @error scope
  , Own (Dot)

-- @error scope
  , Class (own)

-- @error scope
  , Shapes.Colour (Green)

-- @error scope
  , Synonym (A)

-- @error scope
  , module Data.List

-- @error scope
  , module Rival

-- @error scope
  , R.shared

-- @error scope
  , R.Colour

-- @error scope
  , rival

  ,
  ) where

import qualified Rival as R
import Shapes

data Own = A | B { field :: Int }
type Synonym = Own
class Class a where method, other :: a

own = 'o'
a +++ _ = a
