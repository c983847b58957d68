import Data.Ix
import Data.List (sort)
import Text.Read (readMaybe)

infixr 5 :+
infixl 6 `Plus`

data Day = Mon | Tue | Wed | Thu deriving (Eq, Ord, Enum, Bounded, Ix, Show, Read)
data Unit = Unit deriving (Eq, Ord, Enum, Bounded, Ix, Show, Read)
data Cell = Cell Day !Bool deriving (Eq, Ord, Bounded, Ix, Show, Read)
newtype Age = Age {years :: Int} deriving (Eq, Ord, Bounded, Ix, Show, Read)
data List a = Nil | a :+ List a deriving (Eq, Ord, Show, Read)
data Rose a = Rose a [Rose a] deriving (Eq, Ord, Show, Read)
data Nested a = Flat a | Nest (Nested (a, a)) deriving (Eq, Ord, Show, Read)
data Term
  = Zero
  | Int `Plus` Term
  | (:*:) Term Double
  | Named {name :: String, (<+>) :: Int, inner' :: Maybe Term}
  | (:%:) {part :: Int}
  | Empty {}
  deriving (Eq, Ord, Show, Read)

exercise :: (Ord a, Show a, Read a) => [a] -> IO ()
exercise values = do
  print (map Just values)
  print (sort values, read (show values) == values, read (show (map Just values)) == map Just values)
  print [(x == y, compare x y) | x <- values, y <- values]

indices :: (Ix a, Show a) => (a, a) -> a -> IO ()
indices bounds x = print (range bounds, map (index bounds) (range bounds), rangeSize bounds, inRange bounds x)

main :: IO ()
main = do
  exercise [Wed, Mon]
  exercise [Unit]
  exercise [Cell Tue True, Cell Tue False, Cell Mon True]
  exercise [Age 3, Age (-1)]
  exercise [1 :+ (-2) :+ Nil, Nil, 1 :+ Nil]
  exercise [Rose 'a' [Rose 'b' []], Rose 'a' []]
  exercise [Nest (Flat (1, 2)), Flat 3]
  exercise [Empty, (-1) `Plus` (2 `Plus` Zero), (:*:) Zero (-0.5), Named "a" (-1) (Just Zero), (:%:) 1, Zero]
  print (succ Mon, pred Thu, toEnum 2 :: Day, map fromEnum [Mon ..], [Thu, Wed ..], [Mon, Wed ..], [Tue .. Wed], [Mon, Wed .. Thu])
  print (minBound :: (Day, Unit, Cell, Age), maxBound :: (Day, Unit, Cell, Age), [Unit ..])
  indices (Tue, Thu) Mon
  indices (Unit, Unit) Unit
  indices (Cell Tue False, Cell Wed True) (Cell Wed False)
  indices (Age 2, Age 4) (Age 5)
  print (map readMaybe ["Age {years = 1}", " ( Age{years=2} ) ", "Age 1", "Age {year = 1}"] :: [Maybe Age])
  print (map readMaybe ["Just Age {years = 1}", "Just (Age {years = 1})"] :: [Maybe (Maybe Age)])
  print (map readMaybe ["1 :+ Nil", "1 :+ 2 :+ Nil", "1 :+ (2 :+ (Nil))", "Nill"] :: [Maybe (List Int)])
  print (Rose 1 undefined == Rose 2 undefined, compare (1 :+ undefined) (2 :+ undefined), Nil < undefined :+ (Nil :: List ()))
  print (take 12 (show (let ones = 1 :+ ones in ones)))
