module ImportForms where

import Data.Char as C (ord)
import qualified Data.List as L hiding (sort)
import qualified Data.Maybe as L
import Prelude hiding (Just, filter, Either (..))
import qualified Prelude as P
import qualified Rival
import Shapes (Shape (Box, width), Sized (..), Point (), across, (<+>),)
import qualified Shapes as S (Colour (..), Name)

-- @type aliasAndPlain :: [Char -> Int]
aliasAndPlain = [ord, C.ord]

-- @type sharedAlias :: [Maybe Char] -> [Char]
sharedAlias = L.delete 'a' . L.catMaybes

-- @type filter :: Maybe Char
filter = P.Just 'a'

-- @type listed :: Point -> Int
listed p = size Box { width = across p } <+> 1

-- @type qualifiedNames :: S.Name -> (S.Colour, Char)
qualifiedNames :: S.Name -> (S.Colour, Char)
qualifiedNames _ = (S.Red, Rival.rival)

data Either = Left | Right

instance P.Semigroup Either where a <> _ = a

-- @error scope
aliasReplacesName = Data.Char.ord

-- @error scope
qualifiedOnly = rival

-- @error scope
hidden = Just

-- @error scope
hiddenQualifiedToo = Prelude.filter

-- @error scope
hiddenUnderAlias = L.sort

-- @error scope
notListed = area

-- @error scope
constructorNotListed = Dot

-- @error scope
typeAlone = Point
