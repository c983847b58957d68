module ImportFaults where

import Shapes hiding (nowhere)
import Shapes (Name, Name)

-- @error scope
import Nowhere (missing)

-- @error scope
import Misnamed ()

-- @error scope
import ImportFaults ()

-- @error scope
import Shapes (private)

-- @error scope
import Shapes (Nowhere)

-- @error scope
import Shapes (Dot)

-- @error scope
import Shapes (Colour (Green))

-- @error scope
import Shapes (Shape (Red))

-- @error scope
import Shapes (Sized (weight))

-- @error syntax|scope
import Shapes (Shapes.area)

-- @error syntax
import Shapes (module Shapes)

-- @error syntax
import Shapes qualified

-- @error syntax
import Shapes as s

-- @type stillChecked :: Int
stillChecked = area Dot

-- @error syntax
import Rival ()
