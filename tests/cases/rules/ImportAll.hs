module ImportAll where

import Deep.Relay
import Literate
import Orphan ()
import Rival
import Shapes

-- @type twoRoutesOneEntity :: Int
twoRoutesOneEntity = area Dot + Deep.Relay.area Shapes.Dot

-- @type qualifiedApart :: (Char, Bool)
qualifiedApart = (Shapes.shared, Rival.shared)

-- @type relayed :: [Char]
relayed = [relay, rival, Deep.Relay.rival, literate]

-- @eval 10 <+> 3 Shapes.<+> 2 ==> 9
-- @eval (size True, ord 'a', secret) ==> (1,97,secret)

-- @type shadowedLocally :: a -> a
shadowedLocally shared = shared

-- @type lookup :: Char
-- @type ownByQualifier :: Char
lookup = 'l'
ownByQualifier = ImportAll.lookup

-- @error scope
ownAndImported = lookup

-- @error scope
ambiguousValue = shared

-- @error scope
ambiguousType :: Colour
ambiguousType = undefined

-- @error scope
notExported = private

-- @error scope
notExportedQualified = Shapes.private

-- @error scope
constructorNotExported = Green

-- @error scope
abstractType Secret = 1

-- @error scope
fieldNotExported p = p { down = 1 }

-- @error scope
methodNotExported = weight Dot

-- @error scope|bad-declaration
instance Sized Char where { size _ = 1; weight _ = 1 }

-- @error bad-declaration
instance Sized Shape where size _ = 1

-- @error scope
onlyQualifiedIsNotRelayed = chr

-- @error scope
aliasIsNotRelayed = S.area
