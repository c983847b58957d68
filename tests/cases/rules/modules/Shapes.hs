module Shapes (Shape (..), Colour (Red), Secret, Point (Point, across), Name, Sized (size), secret, area, (<+>), shared) where

infixr 5 <+>

data Shape = Dot | Box { width :: Int }
data Colour = Red | Green
data Secret = Secret
data Point = Point { across, down :: Int }
type Name = String

class Sized a where
  size, weight :: a -> Int
  weight _ = 0

instance Sized Shape where size = area
instance Show Secret where show _ = "secret"

secret = Secret
private = 'p'
shared = 's'
area Dot = 0
area (Box w) = w * w
a <+> b = a - b :: Int
