module Orphan () where

import Shapes

instance Sized Bool where size _ = 1
